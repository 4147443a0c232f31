import { createRequire } from 'node:module';
import { Command } from 'commander';
import { collect } from './globals.js';

type LoadCommands = () => Promise<{ register(program: Command): void }>;

/** The commands that each module registers, in the order of `--help`. */
const MODULES: readonly (readonly [names: readonly string[], load: LoadCommands])[] = [
  [['check'], () => import('./commands/check.js')],
  [['read'], () => import('./commands/read.js')],
  [['write'], () => import('./commands/write.js')],
  [['map'], () => import('./commands/map.js')],
  [['transcode'], () => import('./commands/transcode.js')],
  [['detect'], () => import('./commands/detect.js')],
  [['sample'], () => import('./commands/sample.js')],
  [['formats'], () => import('./commands/formats.js')],
  [['mappings'], () => import('./commands/mappings.js')],
  [['init', 'doctor', 'partner', 'remote'], () => import('./commands/setup.js')],
  [['serve', 'demo'], () => import('./commands/serve.js')],
  [['log'], () => import('./commands/log.js')],
  [['retry', 'release', 'resend', 'recall', 'discard'], () => import('./commands/transfers.js')],
  [['repair'], () => import('./commands/repair.js')],
  [['pause', 'resume'], () => import('./commands/pause.js')],
  [['alerts'], () => import('./commands/alerts.js')],
  [['state'], () => import('./commands/state.js')],
  [['user'], () => import('./commands/user.js')],
  [['backup', 'restore', 'verify', 'ledger'], () => import('./commands/backups.js')],
];

const GLOBAL_FLAGS_WITH_VALUES = ['--home', '--set', '--as-of'];

/** Builds the program for a command line. Only the command that it names is loaded, which keeps the start quick. */
export async function createProgram(words: readonly string[]): Promise<Command> {
  const program = new Command('crossdock')
    .description('Checks, translates and delivers the files that human-services agencies exchange.')
    .version(readVersion())
    .option('--home <dir>', 'the home folder, with config/crossdock.yaml', '.')
    .option('--set <key=value>', 'a setting; may be repeated', collect)
    .option('--as-of <time>', "fix the clock, as wall time in the gateway's zone: 2026-03-02T09:30")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  for (const [, load] of selectModules(words)) (await load()).register(program);
  return program;
}

function selectModules([first = '', ...rest]: readonly string[]): typeof MODULES {
  if (first === '--version' || first === '-V') return [];
  if (GLOBAL_FLAGS_WITH_VALUES.includes(first)) return selectModules(rest.slice(1));
  const named = MODULES.filter(([names]) => names.includes(first));
  return named.length > 0 ? named : MODULES;
}

function readVersion(): string {
  return (createRequire(import.meta.url)('crossdock/package.json') as { version: string }).version;
}
