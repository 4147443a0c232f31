import type { Command } from 'commander';
import { detectFile, type Detection } from '../../tools/detect.js';
import { openCatalog } from '../../app/catalog.js';
import { example, readGlobals } from '../globals.js';

export function register(program: Command): void {
  program
    .command('detect')
    .description("report a file's encoding, framing and record length, and the formats that fit it")
    .argument('<file>')
    .option('--json', 'print JSON')
    .addHelpText('after', example('crossdock detect SETOFF.D260302.T0930'))
    .action(async (file: string, { json }: { json?: boolean }, command: Command) => {
      const catalog = await openCatalog(readGlobals(command).home);
      const detection = detectFile(file, await catalog.formats());
      process.stdout.write(`${json ? JSON.stringify(detection) : describe(detection)}\n`);
    });
}

function describe({
  encoding,
  framing,
  recordLength,
  shortestRecord,
  records,
  formats,
  hints,
}: Detection): string {
  const length = shortestRecord === recordLength ? recordLength : `${shortestRecord} to ${recordLength}`;
  const rows = [
    ['encoding', encoding],
    ['framing', framing],
    ['record length', length ?? 'not known'],
    ['records', records ?? 'not known'],
    ['formats', formats.join(', ') || 'none that fits'],
    ...hints.map((hint) => ['hint', hint]),
  ];
  return rows.map(([label, value]) => `${`${label}:`.padEnd(15)}${value}`).join('\n');
}
