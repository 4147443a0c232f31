import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, utimesSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { pino } from 'pino';
import { afterAll, onTestFinished, vi } from 'vitest';
import { stringify } from 'yaml';
import { loadSite } from '../../src/app/site.js';
import { fixedClock } from '../../src/common/values/clock.js';
import { loadDetails } from '../../src/gateway/transfers/details.js';
import { claimHome } from '../../src/gateway/runtime/home.js';
import { runOnce } from '../../src/gateway/runtime/once.js';
import { discard } from '../../src/gateway/transfers/discard.js';
import { release, retry, type Order } from '../../src/gateway/transfers/operations.js';
import { recall } from '../../src/gateway/transfers/recall.js';
import { resend } from '../../src/gateway/transfers/resend.js';
import type { Adapters } from '../../src/gateway/transport.js';
import { createKeyedMutex } from '../../src/common/io/mutex.js';
import { Workers } from '../../src/gateway/process/workers/pool.js';
import { openLedger } from '../../src/storage/database/open.js';
import type { Ledger } from '../../src/storage/database/tables.js';
import { listTransfers } from '../../src/storage/ledger/transfers.js';
import { CLI, crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

export const MORNING = '2026-03-02T09:30:00';

/** One pool for a whole test file, since starting a thread takes longer than most tests. Keys need absolute paths. */
const workers = new Workers(new URL('../../dist/src/app/worker.js', import.meta.url), { home: '/' });
afterAll(() => workers.close());

const OPERATIONS = { retry, release, resend, recall, discard };

export const eventually = <T>(check: () => T | Promise<T>) =>
  vi.waitFor(check, { timeout: 90_000, interval: 25 });

export const tagFor = (count: number) => `${String(count).padStart(9, '0')}20260302091500\r\n`;

/** A real home, with a gateway that runs in this process or as the built command. */
export class Home {
  readonly dir = scratchFolder();
  /** Each file is dated a millisecond after the one before, so that the order of arrival is certain. */
  private lastDropMs = 0;

  constructor(routes: object, rest: object = {}) {
    this.configure(routes, rest);
  }

  configure(routes: object, rest: object = {}) {
    this.write('config/crossdock.yaml', stringify({ timeZone: 'America/New_York', ...rest, routes }));
  }

  path(path: string) {
    return path.startsWith('/') ? path : join(this.dir, path);
  }

  write(path: string, content: string | Buffer) {
    mkdirSync(dirname(this.path(path)), { recursive: true });
    writeFileSync(this.path(path), content);
    this.lastDropMs = Math.max(Date.now(), this.lastDropMs + 2);
    utimesSync(this.path(path), new Date(this.lastDropMs), new Date(this.lastDropMs));
  }

  /** A file and then its TAG, which by default counts its lines. */
  drop(path: string, content: string | Buffer, count = content.toString().split('\n').length - 1) {
    this.write(path, content);
    this.write(`${path}.TAG`, tagFor(count));
  }

  list(folder: string) {
    return existsSync(this.path(folder)) ? readdirSync(this.path(folder)).sort() : [];
  }

  read(path: string) {
    return readFileSync(this.path(path), 'latin1');
  }

  async once(asOf = MORNING, adapt = (adapters: Adapters) => adapters) {
    const site = await loadSite(this.dir);
    const { ledger, release } = await claimHome(this.dir);
    const now = fixedClock(asOf, site.config.timeZone);
    const permanent = {
      ledger,
      now,
      workers,
      log: pino({ enabled: false }),
      withStateLock: createKeyedMutex(),
    };
    await runOnce({ ...site, ...permanent, adapters: adapt(site.adapters) }, site.routes).finally(release);
  }

  async ledger<T>(use: (ledger: Ledger) => Promise<T>) {
    const ledger = await openLedger(this.dir);
    return use(ledger).finally(() => ledger.destroy());
  }

  /** Oldest first. */
  async transfers() {
    const all = await this.ledger((ledger) => listTransfers(ledger, { limit: 10_000 }));
    return all.sort((one, other) => one.id - other.id);
  }

  async statuses() {
    return (await this.transfers()).map(({ status }) => status);
  }

  details(id: number) {
    return this.ledger((ledger) => loadDetails(ledger, id));
  }

  async order(name: keyof typeof OPERATIONS, id: number, further: Partial<Order> = {}) {
    const { routes } = await loadSite(this.dir);
    const order = { who: 'admin', why: 'a test', at: new Date(), home: this.dir, ...further };
    return this.ledger((ledger) => OPERATIONS[name](ledger, routes, id, order));
  }

  cli(...args: string[]) {
    return crossdock(this.dir, ...args);
  }

  /** Starts the built command. `before` goes in front of it, as `node` and its options do by default. */
  start(args: string[], { before = [process.execPath], env = {} }: { before?: string[]; env?: object } = {}) {
    const [program, ...options] = before;
    const child = spawn(program!, [...options, CLI, ...args], {
      cwd: this.dir,
      env: { ...process.env, ...env },
    });
    let output = '';
    for (const stream of [child.stdout, child.stderr]) stream.on('data', (chunk) => (output += chunk));
    const ended = once(child, 'close').then(([status, signal]) => ({ status, signal, output }));
    onTestFinished(async () => {
      child.kill('SIGKILL');
      await ended;
    });
    const says = (pattern: RegExp) =>
      eventually(() => pattern.exec(output) ?? Promise.reject(new Error(output)));
    return { child, ended, says, output: () => output };
  }

  async serve() {
    const gateway = this.start(['serve']);
    await gateway.says(/the gateway is running/);
    return gateway;
  }
}
