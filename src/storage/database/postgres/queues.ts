import PgBoss from 'pg-boss';
import { withSchemaLock } from './open.js';
import type { Session } from './session.js';

const ROUTES = 'routes';
const MOST_UPLOADS = 500;
/** A job only prompts a node to act, and the ledger says what is to be done. So none is retried, or kept for long. */
const BRIEF = { retryLimit: 0, retentionMinutes: 60 } as const;

export interface Upload {
  readonly name: string;
  readonly size: number;
}

/** Installs pg-boss if need be, with a queue of uploads for each of these routes. */
export function createQueues(url: string, uploadRoutes: readonly string[]): Promise<void> {
  return withSchemaLock(url, async (session) => {
    const boss = await createBoss(session, { supervise: false }).start();
    await boss.createQueue(ROUTES, { name: ROUTES, policy: 'short', ...BRIEF });
    for (const name of uploadRoutes.map(uploadQueue)) await boss.createQueue(name, { name, ...BRIEF });
    await boss.stop({ graceful: false });
  });
}

/** The work that nodes hand one another through pg-boss: routes that need a node, and finished uploads. */
export class Queues {
  private constructor(private readonly boss: PgBoss) {}

  /** The queues stay open as long as the session. */
  static async open(session: Session): Promise<Queues> {
    const boss = createBoss(session, {
      migrate: false,
      archiveCompletedAfterSeconds: 60,
      deleteAfterHours: 1,
    });
    // An error event means that pg-boss's own maintenance failed. It tries again by itself.
    await boss.on('error', () => undefined).start();
    const stop = (): void => void boss.stop({ graceful: false });
    if (session.ended.aborted) stop();
    else session.ended.addEventListener('abort', stop);
    return new Queues(boss);
  }

  /** However many nodes queue a route, it is in the queue once. */
  async queueRoute(route: string): Promise<void> {
    await this.boss.send(ROUTES, { route }, { singletonKey: route });
  }

  async takeRoutes(most: number): Promise<string[]> {
    return (await this.take<{ route: string }>(ROUTES, most)).map(({ route }) => route);
  }

  async queueUpload(route: string, upload: Upload): Promise<void> {
    await this.boss.send(uploadQueue(route), upload);
  }

  takeUploads(route: string): Promise<Upload[]> {
    return this.take<Upload>(uploadQueue(route), MOST_UPLOADS);
  }

  private async take<Data>(queue: string, batchSize: number): Promise<Data[]> {
    const jobs = await this.boss.fetch<Data>(queue, { batchSize });
    const ids = jobs.map(({ id }) => id);
    if (ids.length > 0) await this.boss.deleteJob(queue, ids);
    return jobs.map(({ data }) => data);
  }
}

function uploadQueue(route: string): string {
  return `uploads-${route}`;
}

function createBoss(session: Session, options: PgBoss.ConstructorOptions): PgBoss {
  const db: PgBoss.Db = { executeSql: async (text, values) => ({ rows: await session.rows(text, values) }) };
  return new PgBoss({ db, schedule: false, ...options });
}
