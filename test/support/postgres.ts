import { execFile, spawnSync } from 'node:child_process';
import { randomBytes } from 'node:crypto';
import { chmodSync, chownSync, mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { promisify } from 'node:util';
import pg from 'pg';
import { freePort } from './ports.js';
import { locateProgram } from './programs.js';

/** The server's program. Its tools are beside it. */
export const POSTGRES = 'postgres';

/** PostgreSQL refuses to run as root, and a machine may have no user `postgres`. */
const NOBODY = { uid: 65534, gid: 65534 };

const STOP = ['stop', '-m', 'immediate'];

export interface Postgres {
  /** For a database of this name. */
  url(database: string): string;
  /** Makes an empty database, and gives its URL. */
  newDatabase(): Promise<string>;
  start(): Promise<void>;
  /** Without a checkpoint or a goodbye, as in a crash. */
  crash(): Promise<void>;
  remove(): void;
}

/** Starts a server of its own on loopback. `durable` is for measuring: tests do not wait for the disk. */
export async function startPostgres({ durable = false } = {}): Promise<Postgres> {
  const server = locateProgram(POSTGRES);
  if (!server) throw new Error('PostgreSQL is not installed');
  const bin = dirname(server);
  const folder = mkdtempSync(join(tmpdir(), 'crossdock-postgres-'));
  const user = process.getuid?.() === 0 ? NOBODY : undefined;
  const [data, password, port] = [
    join(folder, 'own/data'),
    randomBytes(12).toString('hex'),
    await freePort(),
  ];
  mkdirSync(dirname(data));
  writeFileSync(join(folder, 'own/password'), password);
  chmodSync(folder, 0o755);
  if (user) for (const path of ['own', 'own/password']) chownSync(join(folder, path), user.uid, user.gid);
  chmodSync(dirname(data), 0o700);

  const options = { ...user, cwd: dirname(data), env: { PATH: process.env.PATH, LC_ALL: 'C' } };
  const run = async (program: string, ...args: string[]): Promise<void> => {
    await promisify(execFile)(join(bin, program), ['-D', data, ...args], options);
  };
  await run('initdb', '-U', 'crossdock', '--pwfile=password', '-A', 'password', '-E', 'UTF8', '--no-sync');
  const settings = `-p ${port} -h 127.0.0.1 -k '' -N 300 ${durable ? '' : '-F'}`;
  const url = (database: string): string => `postgres://crossdock:${password}@127.0.0.1:${port}/${database}`;
  const start = (): Promise<void> => run('pg_ctl', 'start', '-t', '120', '-l', 'log', '-o', settings);
  const remove = (): void => {
    process.off('exit', remove);
    spawnSync(join(bin, 'pg_ctl'), ['-D', data, ...STOP], options);
    rmSync(folder, { recursive: true, force: true });
  };
  // The server is no child of this process, and would outlive a run that is interrupted.
  process.once('exit', remove);
  await start();
  return {
    url,
    newDatabase: () => createDatabase(url('postgres')),
    start,
    crash: () => run('pg_ctl', ...STOP),
    remove,
  };
}

/** Makes an empty database on the server of a URL, and gives its own. */
export async function createDatabase(serverUrl: string): Promise<string> {
  const name = `test_${randomBytes(6).toString('hex')}`;
  await queryAt(serverUrl, `create database ${name} template template0`);
  return serverUrl.replace(/[^/]*$/, name);
}

export async function queryAt<Row>(url: string, text: string): Promise<Row[]> {
  const client = new pg.Client(url);
  await client.connect();
  return (await client.query(text).finally(() => client.end())).rows as Row[];
}
