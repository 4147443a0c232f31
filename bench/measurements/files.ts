import { statSync } from 'node:fs';
import { join } from 'node:path';
import type { Bench, Figure, Measurement } from '../measurement.js';
import { ACCOUNT_BYTES, SETOFF_BYTES, writeAccounts, writeSetoff } from '../support/data.js';
import { compileCobol, crossdock, node, peerFile, requireProgram, timed } from '../support/processes.js';
import { race, type Race, type Runner } from '../support/race.js';

const FILE_BYTES = 300e6;
const SETOFF = ['--format', 'dor.setoff'];

function makeSetoff({ folder, scaled }: Bench, encoding = 'cp037', framing = 'fixed'): number {
  const path = join(folder, 'input');
  writeSetoff({ path, encoding, framing }, scaled(FILE_BYTES / SETOFF_BYTES));
  return statSync(path).size;
}

function ours(...words: string[]): Runner {
  return { command: crossdock(...words, '-o', 'ours'), output: 'ours' };
}

function cobol(program: string, ...words: string[]): Race['peer'] {
  return { name: 'GnuCOBOL', command: [program, ...words], output: 'peer' };
}

export const read: Measurement = {
  name: 'read',
  async run(bench) {
    const program = compileCobol('setoff-to-csv', bench.folder);
    const figure = await race(bench, {
      what: 'cp037 dor.setoff to CSV',
      bytes: makeSetoff(bench),
      ours: ours('read', 'input', ...SETOFF, '--to', 'csv'),
      peer: cobol(program, 'input', 'peer'),
      mustReach: 5,
      aim: 10,
    });
    return [figure];
  },
};

export const readPacked: Measurement = {
  name: 'read-packed',
  async run(bench) {
    const program = compileCobol('account-to-text', bench.folder);
    const count = bench.scaled(FILE_BYTES / ACCOUNT_BYTES);
    await writeAccounts(join(bench.folder, 'input'), count);
    const to = (kind: string): Promise<Figure> =>
      race(bench, {
        what: `COMP-3 to ${kind}`,
        bytes: count * ACCOUNT_BYTES,
        ours: ours('read', 'input', '--copybook', peerFile('account.cpy'), '--to', kind),
        peer: cobol(program, 'input', 'peer', kind),
        mustReach: 3,
        aim: 6,
      });
    return [await to('csv'), await to('jsonl')];
  },
};

export const readAscii: Measurement = {
  name: 'read-ascii',
  async run(bench) {
    const command = node('bench/peers/fixed-width-to-csv.js', 'input', 'peer');
    const figure = await race(bench, {
      what: 'ASCII dor.setoff to CSV',
      bytes: makeSetoff(bench, 'ascii', 'lf'),
      ours: ours('read', 'input', ...SETOFF, '--to', 'csv'),
      peer: { name: '@evologi/fixed-width', command, output: 'peer' },
      mustReach: 4,
      aim: 8,
    });
    return [figure];
  },
};

export const write: Measurement = {
  name: 'write',
  async run(bench) {
    const program = compileCobol('csv-to-setoff', bench.folder);
    makeSetoff(bench);
    await timed(crossdock('read', 'input', ...SETOFF, '-o', 'input.csv'), bench.folder);
    const figure = await race(bench, {
      what: 'CSV to cp037 dor.setoff',
      bytes: statSync(join(bench.folder, 'input.csv')).size,
      ours: ours('write', 'input.csv', ...SETOFF),
      peer: cobol(program, 'input.csv', 'peer'),
      mustReach: 1.5,
      aim: 3,
    });
    return [figure];
  },
};

export const transcode: Measurement = {
  name: 'transcode',
  async run(bench) {
    const iconv = requireProgram('iconv');
    const figure = await race(bench, {
      what: 'cp037 to UTF-8',
      bytes: makeSetoff(bench),
      ours: ours('transcode', 'input', '--from', 'cp037', '--to', 'utf8'),
      peer: { name: 'iconv', command: [iconv, '-fIBM037', '-tUTF-8', '-opeer', 'input'], output: 'peer' },
      mustReach: 1.3,
      aim: 2.5,
    });
    return [figure];
  },
};
