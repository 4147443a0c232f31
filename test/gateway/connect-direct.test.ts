import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { loadSite } from '../../src/app/site.js';
import { writeSample } from '../../src/tools/sample.js';
import { dcbFor } from '../../src/gateway/deliver/connect-direct/dcb.js';
import type { Adapters } from '../../src/gateway/transport.js';
import { openArchive } from '../../src/storage/archive/archive.js';
import { Home, MORNING } from './rig.js';
import { findProgram } from '../support/programs.js';

const NAME = 'VVG1IWI.PCCIS.NDM.AL.HUB.Y2026.D0302.T0930';
const connectDirect = { process: 'SEND801', pnode: 'NDM.STATE' };
const from = { folder: 'in', stillFor: '0s' };
const to = { folder: 'out', name: 'VVG1IWI.PCCIS.NDM.AL.HUB.Y{yyyy}.D{MMdd}.T{HHmm}', connectDirect };
const SUBMIT = { from, format: 'afcars', to };
const REPORTS = { from: { ...from, folder: 'back' }, answers: 'submit', to: { folder: 'read' } };

async function dropSubmission(home: Home, seed = 1) {
  home.write('in/A', '');
  await writeSample(
    await builtIn.format('afcars'),
    { path: home.path('in/A') },
    { records: 3, seed, now: MORNING },
  );
}

/** Fails the rename of the job, as a crash just before it would. */
function losingTheJob(adapters: Adapters): Adapters {
  return {
    ...adapters,
    destination(place) {
      const real = adapters.destination(place);
      const rename: typeof real.rename = (old, name) =>
        name.endsWith('.JCL') ? Promise.reject(new Error('cut off')) : real.rename(old, name);
      return { ...real, rename };
    },
  };
}

describe('a destination', () => {
  test('writes the job and the process beside the dataset', async () => {
    const site = { notify: 'PAT', dataset: 'CCIS.ACF801.DATA', job: { account: '12,B4', class: 'A' } };
    const home = new Home({
      submit: { ...SUBMIT, to: { ...to, connectDirect: { ...connectDirect, ...site } } },
    });
    await dropSubmission(home);
    await home.once();
    expect(home.list('out')).toEqual([NAME, `${NAME}.JCL`, `${NAME}.PROC`]);
    const job = home.read(`out/${NAME}.JCL`).split('\r\n');
    expect(job.slice(0, 2)).toEqual(["//SEND801  JOB (12,B4),'CROSSDOCK',", '//             CLASS=A']);
    expect(job).toContain('//DMBATCH  EXEC PGM=DMBATCH,REGION=1M,PARM=(YYSLYNN)');
    expect(
      job.slice(job.indexOf('  SIGNON')).join(' ').replaceAll(' - ', ' ').replace(/ +/g, ' ').trim(),
    ).toBe(
      'SIGNON SUBMIT PROC=SEND801 NOTIFY=PAT PNODE=NDM.STATE SNODE=NIH.NDM &DSN1=CCIS.ACF801.DATA ' +
        `&DSN2=${NAME} &DISP1=NEW &DISP2=CATLG &UNIT=FILE SIGNOFF /* //`,
    );
    expect(home.read(`out/${NAME}.PROC`)).toMatch(
      /^SEND801 +PROCESS SNODE=NIH\.NDM[^]*RECFM=FB,LRECL=255,BLKSIZE=22950/,
    );
  });

  test('keeps every card within column 71, with the longest values', async () => {
    const [word, node, dataset] = ['ABCDEFGH', 'ABCDEFGH.ABCDEFG', Array(5).fill('ABCDEFGH').join('.')];
    const job = { account: 'A'.repeat(30), class: 'A', messageClass: 'X' };
    const longest = {
      process: word,
      pnode: node,
      snode: node,
      snodeId: word,
      dataset,
      job,
      libraries: { load: dataset },
    };
    const home = new Home({
      submit: { ...SUBMIT, to: { folder: 'out', name: dataset, connectDirect: longest } },
    });
    await dropSubmission(home);
    await home.once();
    const cards = (home.read(`out/${dataset}.JCL`) + home.read(`out/${dataset}.PROC`)).split('\r\n');
    expect(cards.filter((card) => card.length > 71)).toEqual([]);
  });

  test.each([
    ['fixed', 'RECFM=FB,LRECL=253,BLKSIZE=22770'],
    ['rdw', 'RECFM=VB,LRECL=257,BLKSIZE=20000'],
  ])("gives the bulletin's DCB for AFCARS in %s framing", async (framing, dcb) => {
    const home = new Home({ submit: { ...SUBMIT, to: { ...to, framing } } });
    await dropSubmission(home);
    await home.once();
    expect(home.read(`out/${NAME}.PROC`)).toContain(dcb);
  });

  test('refuses a record that no block holds', () => {
    expect(() => dcbFor('rdw', { records: [], fixedLength: 32_753 })).toThrow(/does not fit/);
    expect(dcbFor('rdw', { records: [], fixedLength: 32_752 })).toEqual({
      recfm: 'VB',
      lrecl: 32_756,
      blksize: 32_760,
    });
  });

  test('names in the job the name that the dataset got after waiting for a free one', async () => {
    const home = new Home({ submit: SUBMIT });
    home.write(`out/${NAME}.JCL`, 'an old job');
    await dropSubmission(home);
    await home.once();
    await home.once('2026-03-02T09:31:00');
    const later = NAME.replace('T0930', 'T0931');
    expect(home.read(`out/${later}.JCL`)).toContain(`&DSN2=${later} -`);
    expect(home.read(`out/${NAME}.JCL`)).toBe('an old job');
  });

  test('finishes an interrupted handover with the same name, and sends the dataset once', async () => {
    const home = new Home({ submit: SUBMIT });
    await dropSubmission(home);
    await home.once(MORNING, losingTheJob);
    expect(await home.statuses()).toEqual(['retrying']);
    await home.once('2026-03-02T10:00:00');
    expect([await home.statuses(), home.list('out')]).toEqual([
      ['delivered'],
      [NAME, `${NAME}.JCL`, `${NAME}.PROC`],
    ]);
    expect(home.read(`out/${NAME}.JCL`)).toContain(`&DSN2=${NAME} -`);
  });

  test("holds a file whose sender's name is no dataset name", async () => {
    const home = new Home({ submit: { ...SUBMIT, to: { folder: 'out', connectDirect } } });
    await dropSubmission(home);
    execFileSync('mv', [home.path('in/A'), home.path('in/A) RUN TASK')]);
    await home.once();
    expect(await home.transfers()).toMatchObject([
      { status: 'held', reason: expect.stringMatching(/cannot send A\) RUN/) },
    ]);
    expect(home.list('out')).toEqual([]);
  });

  test.each([
    [{ to: { ...to, connectDirect: { ...connectDirect, pnode: 'A\n//EVIL' } } }, /connectDirect\.pnode/],
    [{ to: { ...to, connectDirect: { ...connectDirect, job: { account: "1),'X" } } } }, /job\.account/],
    [{ to: { ...to, name: 'lower.case' } }, /to\.name: Connect:Direct cannot send/],
    [{ to: { ...to, framing: 'rdw-le' } }, /z\/OS has no rdw-le/],
    [{ format: undefined }, /needs a format/],
    [
      { format: undefined, answers: 'sumbit', to: { folder: 'out' } },
      /answers: there is no route sumbit.*submit/,
    ],
  ])('refuses a bad config at start: %j', async (change, message) => {
    await expect(loadSite(new Home({ submit: { ...SUBMIT, ...change } }).dir)).rejects.toThrow(message);
  });
});

describe.skipIf(!findProgram('iconv'))('a returning report', () => {
  const blocked = (lines: string[], length: number) =>
    execFileSync('iconv', ['-t', 'IBM037'], { input: lines.map((line) => line.padEnd(length)).join('') });
  const crlf = (lines: string[]) => lines.map((line) => `${line}\r\n`).join('');
  const returnedTo = async (home: Home, id: number) =>
    (await home.details(id)).reports.filter(({ label }) => label === 'returned');

  async function homeWithTwoSubmissions() {
    const home = new Home({ submit: SUBMIT, reports: REPORTS });
    for (const [seed, time] of [MORNING, '2026-03-03T09:30:00'].entries()) {
      await dropSubmission(home, seed + 1);
      await home.once(time);
    }
    return home;
  }

  test('is made readable and attached to the submission that it names, or else to the last', async () => {
    const home = await homeWithTwoSubmissions();
    const summary = ['CCBIS801SUM', `File Name: ${NAME}`, '', '    2 Family records have the wrong format'];
    const detail = ['Detail Foster Care Data Compliance Report', '  Element 06: 4 missing'];
    home.write('back/SUMMARY', blocked(summary, 105));
    home.write('back/DETAIL', blocked(detail, 86));
    await home.once('2026-03-04T08:00:00');
    expect([home.read('read/3-SUMMARY.txt'), home.read('read/4-DETAIL.txt')]).toEqual([
      crlf(summary),
      crlf(detail),
    ]);
    const [attached] = await returnedTo(home, 1);
    expect(readFileSync(openArchive(home.dir).locate(attached!.path), 'utf8')).toBe(crlf(summary));
    expect(await returnedTo(home, 2)).toMatchObject([{ name: 'returned-4-DETAIL.txt' }]);
    expect((await home.details(2)).events.at(-1)?.message).toMatch(/names no dataset/);
  });

  test('is attached to nothing if it names a dataset that was not sent', async () => {
    const home = await homeWithTwoSubmissions();
    home.write('back/SUMMARY', blocked([`File Name: ${NAME.replace('.AL.', '.MD.')}`], 105));
    await home.once('2026-03-04T08:00:00');
    expect([await returnedTo(home, 1), await returnedTo(home, 2)]).toEqual([[], []]);
    expect((await home.details(3)).events.map(({ kind }) => kind)).toContain('unmatched');
    expect(home.list('read')).toEqual(['3-SUMMARY.txt']);
  });

  test.each([
    [105, 86],
    [86, 105],
  ])('of %i-byte records is told from the other length when both divide its size', async (length, count) => {
    const home = new Home({ submit: SUBMIT, reports: REPORTS });
    const lines = Array.from(
      { length: count },
      (_, index) => ` Element ${index} has no errors in this period`,
    );
    home.write('back/R', blocked(lines, length));
    await home.once();
    expect(home.read('read/1-R.txt')).toBe(crlf(lines));
  });

  test('that has become lines on the way is read as such, and one that is cut short is held', async () => {
    const home = new Home({ submit: SUBMIT, reports: REPORTS });
    home.write('back/LINES', 'Summary Report   \nNo errors\n');
    home.write('back/CUT', blocked(['Summary Report', 'No errors'], 105).subarray(0, 200));
    await home.once();
    expect(home.read('read/1-LINES.txt')).toBe('Summary Report\r\nNo errors\r\n');
    expect((await home.transfers())[1]).toMatchObject({
      status: 'held',
      reason: expect.stringMatching(/200 bytes.*105 or 86/),
    });
  });
});
