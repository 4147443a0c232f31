import { createHash } from 'node:crypto';
import { appendFileSync, statSync, symlinkSync, utimesSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Source, Adapters } from '../../src/gateway/transport.js';
import { Home, MORNING, tagFor } from './rig.js';
import { clients, DOR, MOVE } from './samples.js';

const withSource =
  (change: (source: Source) => Partial<Source>) =>
  (adapters: Adapters): Adapters => ({
    ...adapters,
    source(place) {
      const source = adapters.source(place);
      return { ...source, ...change(source) };
    },
  });

const failing = (code: string) => () => Promise.reject(Object.assign(new Error(code), { code }));

describe('readiness', () => {
  test('a file waits for its TAG, and is then archived privately with its hash', async () => {
    const home = new Home({ r: MOVE });
    home.write('in/A.TXT', 'one\ntwo\n');
    await home.once();
    expect(await home.statuses()).toEqual([]);

    home.write('in/A.tag', '2,2026-03-02T09:15:00\n');
    await home.once();
    expect([home.list('in'), home.list('out')]).toEqual([[], ['A.TXT']]);
    const [input] = (await home.details(1)).inputs;
    expect(input).toMatchObject({
      sha256: createHash('sha256').update('one\ntwo\n').digest('hex'),
      tagCount: 2,
    });
    expect(home.read(`data/archive/${input!.path}`)).toBe('one\ntwo\n');
    const modes = ['data', 'data/ledger.db', `data/archive/${input!.path}`].map(
      (path) => statSync(home.path(path)).mode & 0o777,
    );
    expect(modes).toEqual([0o700, 0o600, 0o600]);
  });

  test('temporary and hidden names, links and lone TAGs are never taken', async () => {
    const home = new Home({ r: { ...MOVE, from: { folder: 'in', stillFor: '0s' } } });
    const names = ['.hidden', 'a.filepart', 'b.tmp', 'c.part', 'lone.TAG', '~$d.xlsx'];
    for (const name of names) home.write(`in/${name}`, 'x\n');
    symlinkSync(home.path('config/crossdock.yaml'), home.path('in/link'));
    await home.once();
    expect(home.list('in')).toHaveLength(names.length + 1);
    expect(await home.statuses()).toEqual([]);
  });

  test('a name that is not UTF-8 is taken all the same', async () => {
    const home = new Home({ r: { ...MOVE, from: { folder: 'in', stillFor: '0s' } } });
    await home.once();
    writeFileSync(
      Buffer.concat([Buffer.from(home.path('in/Mu')), Buffer.from([0xf1]), Buffer.from('oz')]),
      'x',
    );
    await home.once();
    expect([home.list('in'), home.list('out')]).toEqual([[], ['Muñoz']]);
  });

  test.each([
    ['with no TAG', () => undefined],
    ['whose TAG came first', (home: Home) => home.write('in/A.TAG', tagFor(4))],
  ])('a slow writer is left alone until its file lies still, %s', async (_, prepare) => {
    const home = new Home({ r: { ...MOVE, from: { folder: 'in', stillFor: '200ms' } } });
    prepare(home);
    home.write('in/A', 'line\n');
    const writing = withSource((source) => ({
      list() {
        home.write('in/A', `${home.read('in/A')}line\n`);
        return source.list();
      },
    }));
    await home.once(MORNING, writing);
    expect(await home.statuses()).toEqual([]);
    home.write('in/A', 'line\n'.repeat(4));
    await home.once();
    expect(home.read('out/A')).toBe('line\n'.repeat(4));
  });

  test('a file that changes while it is read is read again', async () => {
    const home = new Home({ r: { ...MOVE, from: { folder: 'in', stillFor: '0s' } } });
    home.write('in/A', 'first half, ');
    let reads = 0;
    const growing = withSource((source) => ({
      async read(name) {
        const stream = await source.read(name);
        if (reads++ === 0) stream.once('end', () => appendFileSync(home.path('in/A'), 'second half'));
        return stream;
      },
    }));
    await home.once(MORNING, growing);
    expect(await home.statuses()).toEqual(['delivered']);
    expect(home.read('out/A')).toBe('first half, second half');
  });

  test('files go in order of arrival, not of name', async () => {
    const home = new Home({ r: MOVE });
    for (const name of ['C', 'A', 'B']) home.drop(`in/${name}`, `${name}\n`);
    await home.once();
    expect((await home.transfers()).map(({ file }) => file)).toEqual(['C', 'A', 'B']);
  });

  test('the first route that matches takes a file', async () => {
    const narrow = { from: { ...MOVE.from, match: 'A*' }, to: { folder: 'first' } };
    const home = new Home({ narrow, wide: MOVE });
    for (const name of ['A', 'B']) home.drop(`in/${name}`, `${name}\n`);
    await home.once();
    expect([home.list('first'), home.list('out')]).toEqual([['A'], ['B']]);
  });
});

describe('a bad file is held and stops no other', () => {
  test.each([
    ['a wrong count', tagFor(3), /TAG says 3 records, and the file has 1/],
    ['a TAG that is none', 'done\n', /its TAG, A\.TAG, is not a count/],
  ])('%s', async (_, tag, reason) => {
    const home = new Home({ r: { ...MOVE, from: { ...MOVE.from, stillFor: '0s' } } });
    home.write('in/A', 'a\n');
    home.write('in/A.TAG', tag);
    home.drop('in/B', 'b\n');
    await home.once();
    expect(await home.transfers()).toMatchObject([
      { status: 'held', reason: expect.stringMatching(reason) },
      { status: 'delivered' },
    ]);
    expect([home.list('in'), home.list('out')]).toEqual([[], ['B']]);
  });

  test('a file that cannot be read, which is taken once it can', async () => {
    const home = new Home({ r: MOVE });
    for (const name of ['A', 'B']) home.drop(`in/${name}`, `${name}\n`);
    const denied = withSource((source) => ({
      read: (name) => (name === 'A' ? failing('EACCES')() : source.read(name)),
    }));
    await home.once(MORNING, denied);
    await home.once(MORNING, denied);
    expect(await home.statuses()).toEqual(['held', 'delivered']);
    expect((await home.details(1)).findings).toMatchObject([{ code: 'unreadable', file: 'A' }]);
    await home.once();
    expect(await home.statuses()).toEqual(['delivered', 'delivered']);
  });
});

describe('the source', () => {
  const allowing = { ...MOVE, duplicates: 'allow', to: { folder: 'out', name: '{transfer}' } };
  const stuck = withSource(() => ({ remove: failing('EROFS') }));

  test('a file that cannot be removed is not received again, and is removed later', async () => {
    const home = new Home({ r: allowing });
    home.drop('in/A', 'a\n');
    await home.once(MORNING, stuck);
    await home.once(MORNING, stuck);
    await home.once();
    expect([home.list('in'), home.list('out')]).toEqual([[], ['1']]);
  });

  test('a new file with the name, size and date of the one to be removed is not lost', async () => {
    const home = new Home({ r: allowing });
    home.drop('in/A', 'a\n');
    const { mtime } = statSync(home.path('in/A'));
    utimesSync(home.path('in/A'), mtime, mtime);
    await home.once(MORNING, stuck);
    writeFileSync(home.path('in/A'), 'b\n');
    utimesSync(home.path('in/A'), mtime, mtime);
    await home.once();
    expect([home.read('out/1'), home.read('out/2')]).toEqual(['a\n', 'b\n']);
  });

  test('after: move keeps every file', async () => {
    const home = new Home({ r: { ...allowing, from: { ...MOVE.from, after: 'move', moveTo: 'in/done' } } });
    for (const content of ['a\n', 'b\n']) {
      home.drop('in/A', content);
      await home.once();
    }
    expect(home.list('in/done')).toEqual(['A', 'A.1', 'A.TAG', 'A.TAG.1']);
  });

  test("after: remember leaves the file, and a new one does not ride on the old one's TAG", async () => {
    const home = new Home({ r: { ...allowing, from: { ...MOVE.from, after: 'remember', stillFor: '0s' } } });
    home.drop('in/A', 'a\n');
    await home.once();
    await home.once();
    home.write('in/A', 'b\n');
    await home.once();
    expect(home.list('out')).toEqual(['1']);
    home.write('in/A.TAG', tagFor(1));
    await home.once();
    expect([home.list('in'), home.list('out')]).toEqual([
      ['A', 'A.TAG'],
      ['1', '2'],
    ]);
  });
});

describe('duplicates', () => {
  async function statusesAfter(route: object, ...files: [name: string, content: string, count?: number][]) {
    const home = new Home({ r: { ...MOVE, to: { folder: 'out', name: '{transfer}' }, ...route } });
    for (const [name, content, count] of files) {
      home.drop(`in/${name}`, content, count);
      await home.once();
    }
    return home.statuses();
  }

  test('go by content, not by name', async () => {
    expect(await statusesAfter({}, ['A', 'a\n'], ['B', 'a\n'], ['A', 'b\n'])).toEqual([
      'delivered',
      'duplicate',
      'delivered',
    ]);
  });

  test('do not include an empty file, or any on a route that allows them', async () => {
    expect(await statusesAfter({}, ['A', ''], ['A', ''])).toEqual(['delivered', 'delivered']);
    expect(await statusesAfter({ duplicates: 'allow' }, ['A', 'a\n'], ['A', 'a\n'])).toEqual([
      'delivered',
      'delivered',
    ]);
  });

  test('do not include content that was only held', async () => {
    expect(await statusesAfter({}, ['A', 'a\n', 2], ['A', 'a\n'])).toEqual(['held', 'delivered']);
  });

  test('include content that is still being delivered', async () => {
    const oneName = { to: { folder: 'out', name: 'X' } };
    expect(await statusesAfter(oneName, ['A', 'a\n'], ['B', 'b\n'], ['C', 'b\n'])).toEqual([
      'delivered',
      'retrying',
      'duplicate',
    ]);
  });
});

describe('a set of inputs', () => {
  const from = { folder: 'in', match: { clients: 'CLIENTS*', exclude: 'exclude*.csv' }, tag: 'required' };
  const route = { ...DOR, from, to: { folder: 'out', name: '{transfer}' } };
  const exclude = (ssn: number) => `ssn\n${ssn}\n`;

  test('waits until it is whole, and is compared as a whole', async () => {
    const home = new Home({ r: route });
    home.drop('in/CLIENTS', clients(5));
    await home.once();
    expect(await home.transfers()).toMatchObject([
      { status: 'received', reason: expect.stringMatching(/waiting.*exclude/) },
    ]);
    home.drop('in/exclude.csv', exclude(219090001));
    await home.once('2026-03-02T11:00:00');
    for (const ssn of [219090001, 219090002]) {
      home.drop('in/exclude.csv', exclude(ssn));
      home.drop('in/CLIENTS', clients(5));
      await home.once('2026-03-03T09:30:00');
    }
    expect(await home.transfers()).toMatchObject([
      { status: 'delivered', written: 4 },
      { status: 'duplicate' },
      { status: 'delivered' },
    ]);
  });

  test("holds a file whose fellow came days later, and pairs that one with its own day's", async () => {
    const home = new Home({ r: route });
    home.drop('in/CLIENTS', clients(5));
    await home.once();
    home.drop('in/exclude.csv', exclude(219090001));
    await home.once('2026-03-05T09:30:00');
    expect(await home.transfers()).toMatchObject([
      { status: 'held', cause: 'incomplete' },
      { status: 'received' },
    ]);
    home.drop('in/CLIENTS', clients(6));
    await home.once('2026-03-05T09:31:00');
    expect((await home.transfers())[1]).toMatchObject({ status: 'delivered', written: 5 });
  });

  test('holds files that came days apart while the gateway was down', async () => {
    const home = new Home({ r: route });
    home.drop('in/CLIENTS', clients(5));
    const monday = new Date(Date.now() - 3 * 86_400_000);
    for (const name of home.list('in')) utimesSync(home.path(`in/${name}`), monday, monday);
    home.drop('in/exclude.csv', exclude(219090001));
    await home.once();
    expect(await home.statuses()).toEqual(['held', 'received']);
  });

  test('takes an input that is marked optional if it is there, and does not wait for it', async () => {
    const home = new Home({ r: { ...route, from: { ...from, optional: ['exclude'] } } });
    home.drop('in/CLIENTS', clients(5));
    await home.once();
    home.drop('in/exclude.csv', exclude(219090001));
    await home.once();
    home.drop('in/CLIENTS', clients(5));
    await home.once('2026-03-09T09:30:00');
    expect((await home.transfers()).map(({ written }) => written)).toEqual([5, 4]);
  });
});
