import { inject, onTestFinished } from 'vitest';
import { createDatabase, queryAt } from './postgres.js';

/** An empty database that is dropped when the test ends. It is for the tests of the `postgres` project. */
export async function scratchDatabase() {
  const server = inject('postgresUrl');
  const url = await createDatabase(server);
  onTestFinished(() => queryAt(server, `drop database ${url.split('/').pop()} with (force)`).then(() => {}));
  return url;
}
