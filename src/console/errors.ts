import type { FastifyError, FastifyReply, FastifyRequest } from 'fastify';
import { hasZodFastifySchemaValidationErrors } from 'fastify-type-provider-zod';
import type { Logger } from 'pino';
import { UsageError } from '../common/errors/errors.js';
import { Refused } from '../gateway/transfers/operations.js';
import { ConflictError } from '../storage/ledger/changes.js';
import { NoSuchTransfer } from '../storage/ledger/transfers.js';

/** Its message is for the user. */
export class HttpError extends Error {
  constructor(
    readonly statusCode: number,
    message: string,
  ) {
    super(message);
  }
}

/** Every failure is answered as `{ error }`. One that nobody foresaw might quote a record, so its words are kept back. */
export function errorHandler(log: Logger) {
  return (error: FastifyError, request: FastifyRequest, reply: FastifyReply): FastifyReply => {
    const status = statusOf(error);
    if (status !== undefined) return reply.code(status).send({ error: messageOf(error) });
    const place = /^\s+at (.*)$/m.exec(error.stack ?? '')?.[1];
    log.error({ path: request.routeOptions.url, place }, `the console failed: ${error.code ?? error.name}`);
    return reply.code(500).send({ error: "the console could not do that; the gateway's log says more" });
  };
}

function statusOf(error: FastifyError): number | undefined {
  const { statusCode = 500 } = error;
  if (statusCode < 500 || error instanceof HttpError) return statusCode;
  if (error instanceof NoSuchTransfer) return 404;
  if (error instanceof Refused || error instanceof ConflictError) return 409;
  return error instanceof UsageError ? 400 : undefined;
}

function messageOf(error: FastifyError): string {
  if (!hasZodFastifySchemaValidationErrors(error)) return error.message;
  return error.validation
    .map(({ instancePath, message }) => [instancePath.slice(1), message].filter(Boolean).join(': '))
    .join('; ');
}
