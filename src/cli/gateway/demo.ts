import { existsSync, mkdirSync, mkdtempSync, readFileSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { stringify } from 'yaml';
import { wallTime } from '../../format/dates.js';
import { writeDemoFiles } from '../../format/demo-files.js';
import type { WrittenDemoFile } from '../../format/demo-files.js';
import { UsageError } from '../../format/errors.js';
import type { Mapping } from '../../format/mapping.js';
import { configPath, loadConfig } from '../../gateway/config/load.js';
import { formatTag, TAG_SUFFIX } from '../../gateway/tag.js';
import { openCatalog } from '../catalog.js';
import { createClientKey } from '../sftp.js';
import { runDaemon } from './daemon.js';
import { showLog } from './log.js';
import { terminalLogger } from './logger.js';
import { serveOnce } from './once.js';
import type { SftpServer } from '../sftp.js';
import { print, shellWord } from './terminal.js';

const MARK = '# A Crossdock demo. All of its data is synthetic.';
const TIME_ZONE = 'America/New_York';
const PARTNER_KEY = 'keys/demo-partner';

export interface DemoOptions {
  /** An absolute path; by default, a new temporary folder. */
  readonly home?: string;
  readonly asOf?: string;
  readonly once?: boolean;
}

/** Gives the exit code. */
export async function runDemo({ asOf, once, ...options }: DemoOptions): Promise<number> {
  const home = options.home ?? mkdtempSync(join(tmpdir(), 'crossdock-demo-'));
  if (!isDemoHome(home)) await makeDemoHome(home, asOf ?? wallTime(new Date(), TIME_ZONE));
  print([`The demo's home is ${home}`, '']);
  // Route by route at first, because some of the demo's files answer those of an earlier route.
  const exitCode = await serveOnce(home, asOf);
  print(['']);
  await showLog(home, {});
  print(['', 'See all that happened to a file:', `  crossdock log show 1 --home ${shellWord(home)}`]);
  if (once) return exitCode;
  await runDaemon({ home, asOf, log: terminalLogger(), onReady: ({ sftp }) => sftp && invite(home, sftp) });
  return 0;
}

/** Synthetic files must never get into a home that has real partners. */
function isDemoHome(home: string): boolean {
  if (existsSync(configPath(home)) && readFileSync(configPath(home), 'utf8').startsWith(MARK)) return true;
  if (existsSync(configPath(home)) || existsSync(join(home, 'data')))
    throw new UsageError(`${home} is a real home, and the demo never touches one: choose a new folder`);
  return false;
}

async function makeDemoHome(home: string, now: string): Promise<void> {
  const mappings = (await (await openCatalog(home)).mappings()).filter((mapping) => mapping.demo);
  mkdirSync(dirname(configPath(home)), { recursive: true });
  const publicKey = createClientKey(join(home, PARTNER_KEY));
  const partners: Record<string, unknown> = {};
  const routes: Record<string, unknown> = {};
  for (const mapping of mappings) {
    const partner = partnerOf(mapping, mappings);
    const files = dropFiles(mapping, join(home, 'inbox', mapping.id), now);
    partners[partner] = { publicKeys: [publicKey] };
    routes[mapping.id] = routeFor(mapping, partner, files);
  }
  const listen = '127.0.0.1:0';
  const config = { timeZone: TIME_ZONE, sftp: { listen }, console: { listen }, partners, routes };
  writeFileSync(
    configPath(home),
    `${MARK}\n${stringify(config, { lineWidth: 0, aliasDuplicateObjects: false })}`,
  );
}

/** `dor` for `crs-to-dor`, unless several routes lead there and their files could have the same names. */
function partnerOf({ id }: Mapping, all: readonly Mapping[]): string {
  const receiverOf = (route: string): string => route.split('-to-').at(-1) ?? route;
  return all.filter((other) => receiverOf(other.id) === receiverOf(id)).length === 1 ? receiverOf(id) : id;
}

function dropFiles(mapping: Mapping, inbox: string, now: string): WrittenDemoFile[] {
  mkdirSync(inbox, { recursive: true });
  const files = writeDemoFiles(mapping, inbox, { now });
  for (const { path, records } of files) {
    if (records !== undefined) writeFileSync(path + TAG_SUFFIX, formatTag(records, now));
  }
  return files;
}

function routeFor(
  { id, demo, outputs }: Mapping,
  partner: string,
  files: readonly WrittenDemoFile[],
): unknown {
  const readiness = files.every(({ records }) => records !== undefined)
    ? { tag: 'required' }
    : { stillFor: '0s' };
  return {
    from: {
      folder: `inbox/${id}`,
      match: Object.fromEntries(files.map(({ input, name }) => [input, name])),
      ...readiness,
    },
    mapping: id,
    settings: demo?.settings,
    // Nothing here reaches a real partner.
    layoutConfirmed: true,
    to: { folder: `outbox/${partner}`, tag: Object.values(outputs).some((output) => 'format' in output) },
  };
}

function invite(home: string, { address: { host, port }, hostKey }: SftpServer): void {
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
