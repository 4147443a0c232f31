import { rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { DEMO_SETTINGS } from '../../mappings/crs/demo.js';
import { type Bench, type Figure, type Measurement, median, Missing, under } from '../measurement.js';
import {
  CLIENT_BYTES,
  NOW,
  SETOFF_BYTES,
  writeCaseload,
  writeClients,
  writeSetoff,
} from '../support/data.js';
import { type CommandLine, crossdock, timed } from '../support/processes.js';

const SETOFF = ['--format', 'dor.setoff'];
const CRS_TO_DOR = ['crs-to-dor', '--set', 'agencyCode=1234', '--set', 'referralList=true'];

export const startUp: Measurement = {
  name: 'start-up',
  async run({ folder, runs }) {
    writeSetoff({ path: join(folder, 'input') }, 100);
    const beyondNode = async (what: string, command: CommandLine): Promise<Figure> => {
      const extras: number[] = [];
      for (let run = 0; run < 3 * runs; run++) {
        const bare = await timed([process.execPath, '-e', '0'], folder);
        extras.push(1000 * ((await timed(command, folder)).seconds - bare.seconds));
      }
      const extra = median(extras);
      return { what, found: `${extra.toFixed(0)} ms more than bare node`, target: under(extra, 150, ' ms') };
    };
    return [
      await beyondNode('--version', crossdock('--version')),
      await beyondNode('check of 100 records', crossdock('check', 'input', ...SETOFF)),
    ];
  },
};

/** One run each, since peak memory hardly varies. The pace shows whether time is linear. */
async function peakOf(folder: string, bytes: number, bound: number, words: string[]): Promise<Figure> {
  const { seconds, peakMegabytes } = await timed(crossdock(...words), folder);
  if (peakMegabytes === undefined) throw new Missing('GNU time is not installed');
  return {
    what: `${words[0] === 'map' ? words[1] : words[0]}, ${(bytes / 1e6).toFixed(0)} MB`,
    found: `peak ${peakMegabytes.toFixed(0)} MB (${seconds.toFixed(2)} s, ${(bytes / 1e6 / seconds).toFixed(0)} MB/s)`,
    target: under(peakMegabytes, bound, ' MB'),
  };
}

async function streaming({ folder }: Bench, bytes: number): Promise<Figure[]> {
  const peak = (...words: string[]): Promise<Figure> => peakOf(folder, bytes, 256, words);
  const remove = (name: string): void => rmSync(join(folder, name));
  writeSetoff({ path: join(folder, 'input') }, Math.ceil(bytes / SETOFF_BYTES));
  const figures = [await peak('read', 'input', ...SETOFF, '-o', 'table.csv')];
  remove('input');
  figures.push(await peak('write', 'table.csv', ...SETOFF, '-o', 'output'));
  ['table.csv', 'output'].forEach(remove);
  writeClients(join(folder, 'input'), Math.ceil(bytes / CLIENT_BYTES));
  figures.push(await peak('map', ...CRS_TO_DOR, '--in', 'clients=input', '-o', 'output'));
  return figures;
}

export const joinMemory: Measurement = {
  name: 'join',
  async run({ folder, scaled }) {
    const [clients, obligations, relations] = [join(folder, 'c'), join(folder, 'o'), join(folder, 'r')];
    const paths = { clients, obligations, relations };
    const words = [
      ...['map', 'crs-to-top', '--as-of', NOW, '-o', 'output'],
      ...Object.entries(paths).flatMap(([name, path]) => ['--in', `${name}=${path}`]),
      ...Object.entries(DEMO_SETTINGS).flatMap(([key, value]) => ['--set', `${key}=${value}`]),
    ];
    const figures: Figure[] = [];
    for (const debts of [scaled(40_000), scaled(400_000)]) {
      writeCaseload(paths, debts);
      const bytes = Object.values(paths).reduce((sum, path) => sum + statSync(path).size, 0);
      figures.push(await peakOf(folder, bytes, 512, [...words, '--state', `state-${debts}`]));
    }
    return figures;
  },
};

export const memory: Measurement = {
  name: 'memory',
  run: async (bench) => [
    ...(await streaming(bench, bench.scaled(300e6))),
    ...(await streaming(bench, bench.scaled(3e9))),
  ],
};
