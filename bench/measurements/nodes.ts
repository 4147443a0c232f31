import { copyFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { POSTGRES, queryAt, startPostgres } from '../../test/support/postgres.js';
import { type Bench, type Figure, type Measurement, median, under } from '../measurement.js';
import { writeClients } from '../support/data.js';
import { appearance, makeHome, startGateway, writeTag } from '../support/gateway.js';
import { requireProgram } from '../support/processes.js';

const RECORDS = 100;
const ROUTES = ['a', 'b', 'c', 'd'];
/** Long enough for nodes that have started to have shared the routes out. */
const SETTLE_MS = 3_000;

function routeNamed(name: string): object {
  return {
    from: { folder: `inbox/${name}`, tag: 'required' },
    format: 'crs.clients',
    duplicates: 'allow',
    to: { folder: `outbox/${name}`, tag: true },
  };
}

/** Drops this many files on every route, and resolves when the last of each is delivered. */
async function pass(folder: string, prefix: string, each: number): Promise<void> {
  const names = Array.from({ length: each }, (_, file) => `${prefix}-${String(file).padStart(6, '0')}`);
  for (const path of names.flatMap((name) =>
    ROUTES.map((route) => join(folder, 'home/inbox', route, name)),
  )) {
    copyFileSync(join(folder, 'small'), path);
    writeTag(path, RECORDS);
  }
  await Promise.all(
    ROUTES.map((route) => appearance(join(folder, 'home/outbox', route, `${names.at(-1)}.TAG`))),
  );
}

/** Waits until the nodes run, and returns their process ids, which are in the names of their sessions. */
async function untilRunning(url: string, nodes: number): Promise<number[]> {
  const present = `select split_part(application_name, ':', 2)::int as pid from pg_stat_activity
    where datname = current_database() and application_name like '% present'`;
  for (let tries = 0; tries < 600; tries++) {
    const rows = await queryAt<{ pid: number }>(url, present);
    await setTimeout(rows.length < nodes ? 100 : SETTLE_MS);
    if (rows.length === nodes) return rows.map(({ pid }) => pid);
  }
  throw new Error('the nodes never started');
}

/** Runs nodes on a new home, and calls back once each route has passed some files. */
async function withNodes<T>(
  folder: string,
  { nodes, url }: { readonly nodes: number; readonly url?: string },
  use: (pids: number[]) => Promise<T>,
): Promise<T> {
  const home = join(folder, 'home');
  const routes = Object.fromEntries(ROUTES.map((name) => [name, routeNamed(name)]));
  const folders = ROUTES.flatMap((name) => [`inbox/${name}`, `outbox/${name}`]);
  makeHome(home, { ledger: { url }, routes }, folders);
  const gateways = await Promise.all(Array.from({ length: nodes }, () => startGateway(home, [])));
  try {
    const pids = url ? await untilRunning(url, nodes) : [];
    await pass(folder, 'first', 10);
    return await use(pids);
  } finally {
    await Promise.all(gateways.map((gateway) => gateway.stop()));
  }
}

async function secondsOf(action: () => Promise<void>): Promise<number> {
  const began = performance.now();
  await action();
  return (performance.now() - began) / 1000;
}

function throughput(
  { folder, runs, scaled }: Bench,
  what: string,
  nodes: number,
  url?: string,
): Promise<Figure> {
  return withNodes(folder, { nodes, url }, async () => {
    const [each, times]: [number, number[]] = [scaled(100), []];
    for (let run = 0; run < runs; run++) times.push(await secondsOf(() => pass(folder, `run-${run}`, each)));
    return { what, found: `${((each * ROUTES.length) / median(times)).toFixed(0)} files/s` };
  });
}

function takeover({ folder }: Bench, signal: 'SIGKILL' | 'SIGSTOP', url: string): Promise<Figure> {
  return withNodes(folder, { nodes: 2, url }, async ([pid]) => {
    if (!pid) throw new Error('the node has no process id');
    process.kill(pid, signal);
    const seconds = await secondsOf(() => pass(folder, 'after', 1)).finally(
      () => signal === 'SIGSTOP' && process.kill(pid, 'SIGCONT'),
    );
    return {
      what: `from ${signal} on one of two nodes until every route has delivered again`,
      found: `${seconds.toFixed(1)} s`,
      target: under(seconds, 10, ' s'),
    };
  });
}

export const nodes: Measurement = {
  name: 'nodes',
  async run(bench): Promise<Figure[]> {
    writeClients(join(bench.folder, 'small'), RECORDS);
    requireProgram(POSTGRES);
    const postgres = await startPostgres({ durable: true });
    try {
      const two = `two nodes, which share ${availableParallelism()} cores with each other and with PostgreSQL`;
      return [
        await throughput(bench, `${ROUTES.length} routes of ${RECORDS}-record files, one node on SQLite`, 1),
        await throughput(bench, 'one node on PostgreSQL', 1, await postgres.newDatabase()),
        await throughput(bench, two, 2, await postgres.newDatabase()),
        await takeover(bench, 'SIGKILL', await postgres.newDatabase()),
        await takeover(bench, 'SIGSTOP', await postgres.newDatabase()),
      ];
    } finally {
      postgres.remove();
    }
  },
};
