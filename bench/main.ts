import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, loadavg, tmpdir } from 'node:os';
import { join } from 'node:path';
import { Command, InvalidArgumentError } from 'commander';
import { type Figure, type Measurement, Missing } from './measurement.js';
import { MEASUREMENTS } from './measurements/index.js';

interface Options {
  readonly scale: number;
  readonly runs: number;
  readonly folder: string;
}

function positive(text: string): number {
  if (!(Number(text) > 0)) throw new InvalidArgumentError('expected a number above zero');
  return Number(text);
}

function describe({ what, found, target }: Figure): string {
  return `  ${what}: ${found}${target ? `  [${target.text}: ${target.isMet ? 'met' : 'MISSED'}]` : ''}`;
}

async function take(measurement: Measurement, { scale, runs, folder: parent }: Options): Promise<void> {
  console.log(`${measurement.name} (load ${loadavg()[0]?.toFixed(1)})`);
  const folder = mkdtempSync(join(parent, 'crossdock-bench-'));
  const remove = (): void => rmSync(folder, { recursive: true, force: true });
  process.once('exit', remove);
  try {
    const figures = await measurement.run({ folder, runs, scaled: (full) => Math.ceil(full * scale) });
    console.log(figures.map(describe).join('\n'));
  } catch (error) {
    console.log(`  ${error instanceof Missing ? 'not measured' : 'FAILED'}: ${(error as Error).message}`);
    if (!(error instanceof Missing)) process.exitCode = 1;
  } finally {
    process.off('exit', remove);
    remove();
  }
}

const known = MEASUREMENTS.map(({ name }) => name);
const program = new Command('npm run bench --')
  .description('Times Crossdock beside its peers, on data that it makes.')
  .argument('[names...]', `the measurements to take (default: all): ${known.join(', ')}`)
  .option('--scale <share>', 'of the full sizes, such as 0.1', positive, 1)
  .option('--runs <count>', 'of each process', positive, 5)
  .option('--folder <dir>', 'for the data, which at full size takes 7 GB', tmpdir())
  .parse();
const options = program.opts<Options>();
const unknown = program.args.find((name) => !known.includes(name));
if (unknown) program.error(`there is no measurement ${unknown}; choose from ${known.join(', ')}`);

mkdirSync(options.folder, { recursive: true });
// Exiting runs the handlers that remove the data and stop the servers.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(1));
console.log(
  `${cpus()[0]?.model}, ${availableParallelism()} cores, Node ${process.version}, scale ${options.scale}, median of ${options.runs}`,
);
for (const measurement of MEASUREMENTS)
  if (program.args.length === 0 || program.args.includes(measurement.name)) await take(measurement, options);
