#!/usr/bin/env node
import { readdirSync, readFileSync } from 'node:fs';
import { Command } from 'commander';
import { collect } from './collect.js';
import { reportError } from './exit.js';

interface CommandModule {
  register(program: Command): void;
}

const COMMANDS = new URL('./commands/', import.meta.url);

/** Each file in `commands/` is one command. Only the one asked for is loaded, which keeps the start quick. */
function commandsToLoad(words: readonly string[]): string[] {
  const all = readdirSync(COMMANDS).flatMap((file) => (file.endsWith('.js') ? [file.slice(0, -3)] : []));
  const [first = ''] = words;
  if (first === '--version' || first === '-V') return [];
  return all.includes(first) ? [first] : all;
}

function version(): string {
  const manifest = readFileSync(new URL('../../../package.json', import.meta.url), 'utf8');
  return (JSON.parse(manifest) as { version: string }).version;
}

process.stdout.on('error', (error) => process.exit(reportError(error)));

try {
  const program = new Command('crossdock')
    .description('Checks, translates and delivers the files that human-services agencies exchange.')
    .version(version())
    .option('--home <dir>', 'the home folder, with config/crossdock.yaml', '.')
    .option('--set <key=value>', 'a setting; may be repeated', collect)
    .option('--as-of <time>', "fix the clock, as wall time in the gateway's zone: 2026-03-02T09:30")
    .configureHelp({ showGlobalOptions: true })
    .exitOverride();
  for (const name of commandsToLoad(process.argv.slice(2))) {
    ((await import(new URL(`${name}.js`, COMMANDS).href)) as CommandModule).register(program);
  }
  await program.parseAsync();
} catch (error) {
  process.exitCode = reportError(error);
}
