import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { wallTime } from '../common/values/dates.js';
import { UsageError } from '../common/errors/errors.js';
import type { Mapping } from '../engine/mapping/mapping.js';
import { createRandom } from '../common/values/random.js';
import { fixedClock } from '../common/values/clock.js';
import { configPath, loadConfig } from '../config/load.js';
import { randomPassword } from '../auth/secrets.js';
import { addFirstAdmin, FIRST_ADMIN, setPassword } from '../auth/users.js';
import { URL_VARIABLE } from '../config/ledger-location.js';
import { openLedger } from '../storage/database/open.js';
import type { Ledger } from '../storage/database/tables.js';
import { openCatalog } from './catalog.js';
import { EXIT, print, tabulateTransfers } from './terminal.js';
import { createClientKey, type SftpServer } from './sftp.js';
import { runDaemon } from './daemon.js';
import { buildExpect, playWeek } from './demo-week.js';
import { listTransfers } from '../storage/ledger/transfers.js';
import { terminalLogger } from './logger.js';
import { findLastDeliveryTime } from '../storage/ledger/statistics.js';
import { shellWord } from '../common/values/text.js';

const DEMO_MARKER = '# A Crossdock demo. All of its data is synthetic.';
const TIME_ZONE = 'America/New_York';
const PARTNER_KEY = 'keys/demo-partner';
/** The submissions that go to ACF, each with its job and process beside it. */
const CONNECT_DIRECT: Readonly<Record<string, object>> = {
  'acf801-submission': { process: 'SEND801', pnode: 'NDM.STATE' },
  'afcars-submission': { process: 'SENDAFC', pnode: 'NDM.STATE' },
};

export interface DemoOptions {
  /** An absolute path; by default, a new temporary folder. */
  readonly home?: string;
  readonly asOf?: string;
  readonly once?: boolean;
}

/** Runs the demo and returns its exit code. The file that it holds on purpose does not count as a failure. */
export async function runDemo({ asOf, once, ...options }: DemoOptions): Promise<number> {
  // Synthetic transfers must never reach a site's own ledger.
  process.env[URL_VARIABLE] = '';
  const home = options.home ?? mkdtempSync(join(tmpdir(), 'crossdock-demo-'));
  const now = fixedClock(asOf, TIME_ZONE)();
  const isNew = !isDemoHome(home);
  const mappings = (await (await openCatalog(home)).mappings()).filter((mapping) => mapping.demo);
  print([`The demo's home is ${home}`, '']);
  if (isNew) {
    makeDemoHome(home, mappings, now);
    print(['Playing a week of synthetic files through the gateway...', '']);
    await playWeek(home, mappings, now);
  }
  const ledger = await openLedger(home);
  const [latest, password, idleRoutes] = await Promise.all([
    listTransfers(ledger, { limit: mappings.length }),
    resetAdminPassword(ledger, now),
    listIdleRoutes(ledger, mappings),
  ]).finally(() => ledger.destroy());
  print(tabulateTransfers(latest, TIME_ZONE));
  print(['', 'See all that happened to a file:', `  crossdock log show 1 --home ${shellWord(home)}`]);
  const signIn = `  Sign in as ${FIRST_ADMIN}, with the password ${password}`;
  if (idleRoutes.length > 0) print(['', `Nothing was delivered on ${idleRoutes.join(', ')}.`]);
  if (once) {
    print(['', `For the console, run: crossdock serve --home ${shellWord(home)}`, signIn]);
    return idleRoutes.length > 0 ? EXIT.dataFailed : EXIT.done;
  }
  print(['']);
  await runDaemon({
    home,
    asOf,
    log: terminalLogger(),
    onReady({ sftp, consoleUrl }) {
      print(['', `Open the console at ${consoleUrl}`, signIn]);
      if (sftp) printSftpCommand(home, sftp);
    },
  });
  return EXIT.done;
}

/** Only a password's hash is kept, so a demo that starts again needs a new one. */
async function resetAdminPassword(ledger: Ledger, at: Date): Promise<string> {
  const actor = { who: 'demo', at };
  const first = await addFirstAdmin(ledger, actor);
  if (first) return first;
  const password = randomPassword();
  await setPassword(ledger, actor, FIRST_ADMIN, password);
  return password;
}

async function listIdleRoutes(ledger: Ledger, mappings: readonly Mapping[]): Promise<string[]> {
  const idle: string[] = [];
  for (const { id } of mappings) if (!(await findLastDeliveryTime(ledger, id))) idle.push(id);
  return idle;
}

/** Whether the folder already holds a demo. Throws for a real home, whose partners must never get synthetic files. */
function isDemoHome(home: string): boolean {
  if (existsSync(configPath(home)) && readFileSync(configPath(home), 'utf8').startsWith(DEMO_MARKER))
    return true;
  if (existsSync(configPath(home)) || existsSync(join(home, 'data')))
    throw new UsageError(`${home} is a real home, and the demo never touches one: choose a new folder`);
  return false;
}

function makeDemoHome(home: string, mappings: readonly Mapping[], now: Date): void {
  mkdirSync(dirname(configPath(home)), { recursive: true });
  const publicKey = createClientKey(join(home, PARTNER_KEY));
  const partners: Record<string, unknown> = {};
  const routes: Record<string, unknown> = {};
  for (const mapping of mappings) {
    const partner = namePartner(mapping, mappings);
    partners[partner] = { publicKeys: [publicKey] };
    routes[mapping.id] = buildRoute(mapping, partner, now);
  }
  const listen = '127.0.0.1:0';
  const config = { timeZone: TIME_ZONE, sftp: { listen }, console: { listen }, partners, routes };
  writeFileSync(
    configPath(home),
    `${DEMO_MARKER}\n${stringify(config, { lineWidth: 0, aliasDuplicateObjects: false })}`,
  );
}

/** Names a route's partner: `dor` for `crs-to-dor`. Routes with one receiver get a partner each, as their file names could clash. */
function namePartner({ id }: Mapping, all: readonly Mapping[]): string {
  const parseReceiver = (route: string): string => route.split('-to-').at(-1) ?? route;
  return all.filter((other) => parseReceiver(other.id) === parseReceiver(id)).length === 1
    ? parseReceiver(id)
    : id;
}

/** A table's pattern also takes its rejected rows, as in `fsis-issuances.csv.rejected.csv`. */
function toPattern(fileName: string): string {
  return fileName.replace(/\.csv$/, '*.csv');
}

function buildRoute({ id, demo, outputs }: Mapping, partner: string, now: Date): unknown {
  const files = Object.entries(demo?.files(createRandom(1), wallTime(now, TIME_ZONE)) ?? {});
  const readiness = files.every(([, file]) => 'records' in file) ? { tag: 'required' } : { stillFor: '0s' };
  return {
    from: {
      folder: `inbox/${id}`,
      match: Object.fromEntries(files.map(([input, { name }]) => [input, toPattern(name)])),
      ...readiness,
    },
    mapping: id,
    settings: demo?.settings,
    holdIf: chooseLimits(outputs),
    expect: buildExpect(id, now, TIME_ZONE),
    // Nothing here reaches a real partner.
    layoutConfirmed: true,
    to: {
      folder: `outbox/${partner}`,
      tag: Object.values(outputs).some((output) => 'format' in output),
      connectDirect: CONNECT_DIRECT[id],
    },
  };
}

/** Guards every route that has amounts or moves money, with limits that the synthetic week stays within. */
function chooseLimits(outputs: Mapping['outputs']): object | undefined {
  const sent = Object.values(outputs).map((output) => ('format' in output ? output.format : output));
  if (sent.some(({ amount }) => amount)) return { amountOver: 1_000_000 };
  return sent.some(({ movesMoney }) => movesMoney) ? { recordsChangePercent: 100 } : undefined;
}

function printSftpCommand(home: string, { address: { host, port }, hostKey }: SftpServer): void {
  const [partner = ''] = Object.keys(loadConfig(home).config.partners);
  const knownHosts = join(home, 'keys', 'demo-known-hosts');
  const pulled = join(home, 'pulled');
  writeFileSync(knownHosts, `[${host}]:${port} ${hostKey.publicKey}\n`);
  mkdirSync(pulled, { recursive: true });
  const hostsOption = `UserKnownHostsFile=${/\s/.test(knownHosts) ? `"${knownHosts}"` : knownHosts}`;
  const options = [
    '-P',
    String(port),
    '-i',
    join(home, PARTNER_KEY),
    '-o',
    'IdentitiesOnly=yes',
    '-o',
    hostsOption,
  ];
  // sftp splits its local path again, as its own prompt would.
  const local = pulled.replace(/[\s'"\\]/g, '\\$&');
  const command = ['sftp', ...options, `${partner}@${host}:/outbox/*`, local].map(shellWord).join(' ');
  print([
    '',
    `Pull the files as the partner ${partner}, from another terminal:`,
    `  ${command}`,
    '',
    'Ctrl-C stops the demo.',
  ]);
}
