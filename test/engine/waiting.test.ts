import { readdirSync, readFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { describe, expect, it } from 'vitest';
import { z } from 'zod';
import type { OpenItemKind } from '../../src/engine/state/open-items.js';
import type { Collection, Store } from '../../src/engine/state/store.js';
import {
  column,
  defineFormat,
  defineMapping,
  type Mapping,
  number,
  record,
  rejected,
  text,
  used,
} from '../../src/index.js';
import { map } from '../support/mappings.js';
import { scratchFolder } from '../support/scratch.js';

const payments = defineFormat({
  id: 'payments',
  title: 'Payments',
  provenance: 'provisional',
  source: 'a test',
  encoding: 'ascii',
  framing: 'lf',
  records: [record('payment', [text('WHO', 3), number('CENTS', '9(3)')])],
});

const UNPAID: OpenItemKind = { name: 'unpaid', title: 'rejected payments', alertAfterHours: 24 };
const columns = { who: column.text(), action: column.text(), cents: column.number(0) };
let passes = 0;

/** Pays each person up to 500 in all. `stop` only protects, and `bad` is what the mapping rejects. */
const pay = defineMapping({
  id: 'pay',
  title: 'Pay',
  inputs: { first: { columns }, second: { columns, optional: true } },
  outputs: { payments: { format: payments } },
  settings: z.strictObject({}),
  state: 'pay',
  openItems: [UNPAID],
  onError: 'skip',
  run(run) {
    passes += 1;
    const paid = run.state.collection<bigint>('paid');
    const list = run.worklist('too-much', { who: column.text() });
    for (const input of [run.inputs.first, run.inputs.second]) {
      input.each(
        ({ who, action, cents }) => {
          if (action === 'bad') return rejected('bad', 'action', 'is bad');
          const total = (paid.get(who) ?? 0n) + (cents ?? 0n);
          if (total > 500n && total < 1000n) {
            list({ who });
            return rejected('limit', 'cents', 'is over the limit');
          }
          if (action !== 'note') run.outputs.payments.write({ WHO: who, CENTS: cents });
          paid.set(who, total);
          run.openItems.close(UNPAID, who);
          return used;
        },
        {
          person: ({ who }) => who,
          protect({ who, action }) {
            if (action !== 'stop') return undefined;
            run.outputs.payments.write({ WHO: who, CENTS: 0n });
            return used;
          },
          onRejected: ({ who = '', cents }) =>
            run.openItems.open(UNPAID, who, { amount: cents ?? undefined }),
        },
      );
    }
    run.figure('Paid', Array.from(paid.entries(), ([who, cents]) => `${who}=${cents}`).join());
  },
}) as Mapping;

const table = (...rows: string[]) => ['who,action,cents', ...rows, ''].join('\n');

describe('waiting rows', () => {
  it('runs once when no row is rejected', async () => {
    passes = 0;
    const result = await map(pay, { first: table('ANN,pay,1', 'ANN,pay,2') });
    expect([passes, result.used, result.openItems]).toEqual([1, 2, undefined]);
  });

  it.each([
    ['its own checks', 'ANN,pay,x', 'number'],
    ['the mapping', 'ANN,bad,2', 'bad'],
    ["the output's checks", 'ANN,pay,5000', expect.any(String)],
  ])('keeps back earlier and later rows, in every input, of one rejected by %s', async (_, row, code) => {
    const result = await map(pay, {
      first: table('ANN,pay,1', 'BOB,pay,7', row),
      second: table('ANN,pay,3'),
    });
    expect(result.text()).toBe('BOB007\n');
    expect(result.codes).toEqual(['waiting', code, 'waiting']);
    expect(result.findings[0]?.message).toContain('(first, record 4)');
    expect(result.figures.Paid).toBe('BOB=7');
    const rejects = result.inputs.map(({ rejectsPath }) => rejectsPath!);
    expect(rejects.map((path) => readFileSync(path, 'utf8').trim().split(/\r?\n/).slice(1))).toEqual([
      ['ANN,pay,1', row],
      ['ANN,pay,3'],
    ]);
    expect(readdirSync(dirname(rejects[0]!))).toHaveLength(2);
  });

  it.each(['pay', 'note'])('keeps a %s row rejected that would pass once the others wait', async (action) => {
    const result = await map(pay, { first: table('ANN,pay,300', `ANN,${action},300`) });
    expect([result.text(), result.figures.Paid, result.codes]).toEqual(['', '', ['waiting', 'limit']]);
  });

  it('keeps the worklist row of the row at fault, once', async () => {
    const result = await map(pay, { first: table('ANN,pay,1', 'ANN,pay,600') });
    expect(result.findings.at(-1)?.message).toContain('1 entry needs');
  });

  it('lets what only protects go, from a waiting row and from an invalid one', async () => {
    const result = await map(pay, { first: table('ANN,stop,0', 'ANN,bad,1', 'BOB,stop,x', 'BOB,pay,2') });
    expect(result.text()).toBe('ANN000\nBOB000\nBOB002\n');
    expect([result.used, result.rejected]).toEqual([3, 1]);
    expect(
      result.findingCounts.map(({ severity, code, count }) => `${severity} ${code} ${count}`).sort(),
    ).toEqual(['error bad 1', 'warning number 1', 'warning protective-only 2']);
  });

  it.each([
    ['records', 'ANN001\nBOB002\nBOB003\nANN0x4\n'],
    ['a table in their place', 'WHO,CENTS\nANN,1\nBOB,2\nBOB,3\nANN,x\n'],
  ])('knows whose an invalid record is, in %s', async (_, content) => {
    const copy = defineMapping({
      id: 'copy',
      title: 'Copy',
      inputs: { payments: { format: payments } },
      outputs: { payments: { format: payments } },
      settings: z.strictObject({}),
      onError: 'skip',
      run({ inputs, outputs, figure }) {
        figure('Listed', Array.from(inputs.payments.scan({ unchecked: true }), ({ WHO }) => WHO).join());
        inputs.payments.each(
          ({ WHO, CENTS }) => {
            outputs.payments.write({ WHO, CENTS });
            return used;
          },
          { person: ({ WHO }) => WHO },
        );
      },
    });
    const result = await map(copy as Mapping, { payments: content });
    expect([result.text(), result.rejected]).toEqual(['BOB002\nBOB003\n', 2]);
    expect(result.figures.Listed).toBe('ANN,BOB,BOB,ANN');
  });

  it('takes changes back in a store that has no savepoints', async () => {
    const entries = new Map<string, Map<string, unknown>>();
    const collection = (name: string) => entries.get(name) ?? entries.set(name, new Map()).get(name);
    const state = { collection: (name: string) => collection(name) as Collection<unknown> } as Store;
    const result = await map(pay, { first: table('ANN,pay,1', 'BOB,pay,2', 'ANN,bad,1') }, { state });
    expect(result.figures.Paid).toBe('BOB=2');
  });
});

describe('open items', () => {
  it('keep their first since until they are closed, and are reported without their keys', async () => {
    const stateFolder = scratchFolder();
    const on = (day: string, ...rows: string[]) =>
      map(pay, { first: table(...rows) }, { stateFolder, now: `2026-03-${day}T09:00:00` });
    await on('02', 'ANN,bad,150', 'BOB,pay,x');
    const totals = { kind: 'unpaid', title: 'rejected payments' };
    expect((await on('04', 'ANN,bad,250')).openItems).toEqual([
      { ...totals, count: 2, amount: '2.50', oldestHours: 48 },
    ]);
    expect((await on('05', 'ANN,pay,250')).openItems).toEqual([{ ...totals, count: 1, oldestHours: 72 }]);
  });
});

describe('a table that states how things stand', () => {
  const snapshot = { ...pay, inputs: { ...pay.inputs, first: { columns, snapshot: true } } } as Mapping;

  it('is held if it repeats an earlier one after another, however it is sorted', async () => {
    const stateFolder = scratchFolder();
    const run = async (rows: string[], allowRepeat = false) =>
      (await map(snapshot, { first: table(...rows) }, { stateFolder, allowRepeat })).codes;
    const rows = ['ANN,pay,1', 'BOB,pay,2'];
    expect([await run(rows), await run(rows), await run(['ANN,pay,3'])]).toEqual([[], [], []]);
    expect(await run([...rows].reverse())).toEqual(['repeated-input']);
    expect([await run(rows, true), await run(rows)]).toEqual([[], []]);
  });
});

describe('a file of records that states how things stand', () => {
  const copy = defineMapping({
    id: 'copy',
    title: 'Copy',
    inputs: { payments: { format: payments, snapshot: true } },
    outputs: {},
    settings: z.strictObject({}),
    state: 'copy',
    stateIsOptional: true,
    run(run) {
      run.state.collection('seen').set('key', true);
      run.figure('Kept', `${run.keepsState} ${run.state.collection('seen').get('key')}`);
      run.inputs.payments.each(() => used);
    },
  }) as Mapping;

  it('is known by its values', async () => {
    const stateFolder = scratchFolder();
    const codes = [];
    for (const cents of [1, 2, 3, 1])
      codes.push((await map(copy, { payments: `ANN001\nBOB00${cents}\n` }, { stateFolder })).codes);
    expect(codes).toEqual([[], [], [], ['repeated-input']]);
  });

  it('can do without a state that is optional', async () => {
    expect((await map(copy, { payments: 'ANN001\n' }, { state: undefined })).figures.Kept).toBe('false true');
  });
});
