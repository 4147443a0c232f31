import { beforeEach, inject, vi } from 'vitest';
import { scratchDatabase } from './database.js';

// Turns a test that was written for SQLite into one of PostgreSQL. Those of several nodes choose their own databases.
beforeEach(async ({ task, skip }) => {
  skip(!inject('postgresUrl'), 'PostgreSQL is not installed');
  if (!task.file.name.startsWith('test/e2e/cluster/'))
    vi.stubEnv('CROSSDOCK_LEDGER_URL', await scratchDatabase());
});
