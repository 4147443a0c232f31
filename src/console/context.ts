import type { FastifyInstance, FastifyBaseLogger, RawServerDefault } from 'fastify';
import type { IncomingMessage, ServerResponse } from 'node:http';
import type { ZodTypeProvider } from 'fastify-type-provider-zod';
import type { Logger } from 'pino';
import type { Catalog } from '../catalog/catalog.js';
import type { Clock } from '../common/values/clock.js';
import type { ConsoleConfig } from '../config/console.js';
import type { Plan } from '../gateway/routes/plan.js';
import type { Ledger } from '../storage/database/tables.js';
import type { TaskThread } from './work/thread.js';

/** The parts of the context that reloading the config replaces. */
export interface Site extends Pick<Plan, 'config' | 'routes'> {
  readonly catalog: Catalog;
}

/** Everything that the console depends on. */
export interface Context {
  readonly home: string;
  readonly settings: ConsoleConfig;
  readonly ledger: Ledger;
  readonly now: Clock;
  readonly log: Logger;
  site(): Site;
  /** The SFTP server's host key, if that server runs. */
  readonly hostKey?: string;
  /** Gives a new thread for the console's tasks, with the site's catalog. */
  startThread(): TaskThread;
}

/** A Fastify instance whose routes are described by zod. */
export type Api = FastifyInstance<
  RawServerDefault,
  IncomingMessage,
  ServerResponse,
  FastifyBaseLogger,
  ZodTypeProvider
>;
