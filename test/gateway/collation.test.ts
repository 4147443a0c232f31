import { expect, test } from 'vitest';
import { nextRunAfter } from '../../src/gateway/receive/scheduled-batch.js';
import { Home } from './rig.js';
import { submission } from './samples.js';

function collating(collate: object = {}, further: object = {}) {
  const route = {
    from: { folder: 'in', tag: 'none', stillFor: '0s' },
    mapping: 'fsfn-to-florida',
    collate: { at: ['10:00', '15:00'], ...collate },
    to: { folder: 'out', name: 'D{dd}.T{HHmm}', tag: true },
  };
  return new Home({ r: { ...route, ...further } });
}

const counts = (home: Home) =>
  Object.fromEntries(
    home
      .list('out')
      .flatMap((name) =>
        name.endsWith('.TAG') ? [[name.slice(0, -4), Number(home.read(`out/${name}`).slice(0, 9))]] : [],
      ),
  );

test('joins all that has arrived into one file at each set time', async () => {
  const home = collating();
  for (const id of [1, 2]) home.write(`in/${id}.xml`, await submission(id));
  await home.once('2026-03-02T09:59:59');
  expect(await home.transfers()).toMatchObject([
    { status: 'received', reason: expect.stringMatching(/10:00/) },
  ]);
  home.write('in/3.xml', await submission(3));
  await home.once('2026-03-02T10:00:00');
  home.write('in/4.xml', await submission(4));
  for (const time of ['10:01', '14:59', '15:00', '15:01']) await home.once(`2026-03-02T${time}:00`);
  expect(counts(home)).toEqual({ 'D02.T1000': 3, 'D02.T1500': 1 });
});

test('makes up missed runs once, with the files that came meanwhile', async () => {
  const home = collating({ whenEmpty: 'send' }, { from: { folder: 'in', stillFor: '100ms' } });
  await home.once('2026-03-02T09:00:00');
  home.write('in/1.xml', await submission(1));
  for (const time of ['08:00', '08:01', '10:00']) await home.once(`2026-03-05T${time}:00`);
  expect(counts(home)).toEqual({ 'D05.T0800': 1, 'D05.T1000': 0 });
  expect(home.read('out/D05.T1000')).toBe('');
});

test('sends nothing for an empty run unless it is told to', async () => {
  const home = collating();
  for (const time of ['09:00', '10:00']) await home.once(`2026-03-02T${time}:00`);
  expect(await home.statuses()).toEqual([]);
});

test.each(['skip', 'hold'])(
  'sets aside bad and repeated files, so that the others go (onError: %s)',
  async (onError) => {
    const home = collating({}, { onError });
    await home.once('2026-03-02T09:00:00');
    home.write('in/cut.xml', (await submission(1)).slice(0, 400));
    home.write('in/good.xml', await submission(2));
    home.write('in/twin.xml', await submission(2));
    const wrong = (await submission(3)).replace('Initial', 'Unheard of');
    // Where rows are skipped, this one stays in its batch and becomes an open item.
    if (onError === 'hold') home.write('in/wrong.xml', wrong);
    await home.once('2026-03-02T10:00:00');
    home.write('in/again.xml', await submission(2));
    home.write('in/later.xml', await submission(4));
    await home.once('2026-03-02T15:00:00');
    expect(counts(home)).toEqual({ 'D02.T1000': 1, 'D02.T1500': 1 });
    expect(Object.fromEntries((await home.transfers()).map(({ file, status }) => [file, status]))).toEqual({
      'cut.xml': 'held',
      'good.xml': 'delivered',
      'twin.xml': 'duplicate',
      ...(onError === 'hold' && { 'wrong.xml': 'held' }),
      'again.xml': 'duplicate',
      'later.xml': 'delivered',
    });
  },
);

test.each([
  ['skip', {}],
  ['send', { 'D02.T1000': 0 }],
])('a run whose only file is bad is an empty run (whenEmpty: %s)', async (whenEmpty, sent) => {
  const home = collating({ whenEmpty });
  home.write('in/cut.xml', '<submissions><submission>');
  await home.once('2026-03-02T10:00:00');
  expect(counts(home)).toEqual(sent);
  expect((await home.transfers()).filter(({ status }) => status === 'held')).toMatchObject([
    { file: 'cut.xml' },
  ]);
});

/** The runs that a gateway makes when it looks every ten minutes. */
function runsBetween(at: string, from: string, to: string) {
  const runs: string[] = [];
  const next = (after: number) =>
    nextRunAfter({ at: [at], whenEmpty: 'skip' }, 'America/New_York', new Date(after)).getTime();
  for (let now = Date.parse(from), due = next(now); now < Date.parse(to); now += 600_000) {
    if (due > now) continue;
    runs.push(new Date(now).toISOString().slice(5, 16));
    due = next(now + 1);
  }
  return runs;
}

test.each([
  ['10:00', '2026-03-07', '2026-03-10', ['03-07T15:00', '03-08T14:00', '03-09T14:00']],
  ['02:30', '2026-03-07', '2026-03-10', ['03-07T07:30', '03-08T07:00', '03-09T06:30']],
  ['01:30', '2026-10-31', '2026-11-03', ['10-31T05:30', '11-01T05:30', '11-02T06:30']],
])('daylight saving neither skips nor repeats a run at %s', (at, from, to, expected) => {
  expect(runsBetween(at, from, to)).toEqual(expected);
});

test('a run that is made up in the repeated hour is not made again in it', () => {
  const after = new Date('2026-11-01T06:10:00Z');
  expect(nextRunAfter({ at: ['01:30'], whenEmpty: 'skip' }, 'America/New_York', after).toISOString()).toBe(
    '2026-11-02T06:30:00.000Z',
  );
});

test('a schedule may have its own zone and days', () => {
  const collation = {
    at: ['10:00'],
    days: ['mon' as const],
    timeZone: 'America/Chicago',
    whenEmpty: 'skip' as const,
  };
  expect(nextRunAfter(collation, 'UTC', new Date('2026-03-03')).toISOString()).toBe(
    '2026-03-09T15:00:00.000Z',
  );
});
