import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import type { Logger } from 'pino';
import { UsageError } from '../common/errors/errors.js';
import { Refused } from '../gateway/transfers/operations.js';
import { ConflictError } from '../storage/ledger/changes.js';
import { NoSuchTransfer } from '../storage/ledger/transfers.js';
import { AccessDenied } from '../auth/sign-in.js';

/** An error whose message is safe to show to the user. */
export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** Answers every failure as `{ error }`. An unexpected error might quote a record, so its message is neither shown nor logged. */
export function errorHandler(log: Logger) {
  return (error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply => {
    const status = chooseStatus(error);
    if (status !== undefined) return reply.code(status).send({ error: describeFailure(error) });
    const place = /^\s+at (.*)$/m.exec(error.stack ?? '')?.[1];
    log.error({ path: request.routeOptions.url, place }, `the console failed: ${error.code ?? error.name}`);
    return reply.code(500).send({ error: "the console could not do that; the gateway's log says more" });
  };
}

function chooseStatus(error: FastifyError): number | undefined {
  const { statusCode = 500 } = error;
  if (statusCode < 500 || error instanceof HttpError) return statusCode;
  if (error instanceof AccessDenied) return 403;
  if (error instanceof NoSuchTransfer) return 404;
  if (error instanceof Refused || error instanceof ConflictError) return 409;
  return error instanceof UsageError ? 400 : undefined;
}

function describeFailure(error: FastifyError): string {
  if (!hasZodFastifySchemaValidationErrors(error)) return error.message;
  return error.validation
    .map(({ instancePath, message }) => [instancePath.slice(1), message].filter(Boolean).join(': '))
    .join('; ');
}

/** Makes the reply a download. The file name is escaped, so that it can neither break the header nor name a folder. */
export function asAttachment(reply: FastifyReply, name: string, type: string): FastifyReply {
  const visible = name.replace(/[\p{C}/\\]/gu, '_');
  const plain = visible.replace(/[^\w .-]/g, '_');
  const encoded = encodeURIComponent(visible).replace(
    /['()*]/g,
    (mark) => `%${mark.charCodeAt(0).toString(16)}`,
  );
  return reply
    .type(type)
    .header('content-disposition', `attachment; filename="${plain}"; filename*=UTF-8''${encoded}`);
}
