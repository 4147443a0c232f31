import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Corrections } from '../../../mappings/shared/corrections.js';
import { flagFarDate } from '../../../mappings/shared/dates.js';
import { isSameId, joinIds, knownSpellings, splitIds } from '../../../mappings/shared/identity.js';
import { isOlder, NewestStamps } from '../../../mappings/shared/stamps.js';
import type { Issue } from '../../../src/common/errors/findings.js';
import type { Collection } from '../../../src/engine/state/store.js';
import { column, defineMapping, type Mapping, used, z } from '../../../src/index.js';
import { map } from '../../support/mappings.js';

function inMemory() {
  const entries = new Map<string, unknown>();
  return <T>() => entries as unknown as Collection<T>;
}

function listen(file = 'rows.csv') {
  const codes: string[] = [];
  return { codes, file, number: 2, type: 'row', remark: ({ code }: Issue) => void codes.push(code) };
}

describe('stamps', () => {
  it.each([
    ['2026-03-01', '2026-03-02', true],
    ['2026-03-02', '2026-03-02', false],
    ['2026-03-02', '2026-03-02T09:00:00', false],
    [undefined, '2026-03-02', false],
  ])('%s is older than %s: %s', (stamp, than, expected) => expect(isOlder(stamp, than)).toBe(expected));

  it('keep the newest, in whatever order they come', () => {
    const stamps = new NewestStamps({ collection: inMemory() }, 'stamps');
    for (const day of ['02', '09', '05']) stamps.see('debt', `2026-03-${day}`);
    expect(['08', '09'].map((day) => stamps.isStale('debt', `2026-03-${day}`))).toEqual([true, false]);
  });
});

describe('identity', () => {
  it('ignores leading zeros and case, and nothing else', () => {
    expect([isSameId('00a1', 'A1'), isSameId('10', '1'), isSameId('0', '')]).toEqual([true, false, false]);
  });

  it('joins ids so that they come apart as they were', () => {
    const id = fc.string({ unit: fc.constantFrom('/', '%', '2', 'F', '5') });
    const comesApart = (ids: string[]) => void expect(splitIds(joinIds(...ids))).toEqual(ids);
    fc.assert(fc.property(fc.array(id, { minLength: 1 }), comesApart), { seed: 1 });
  });

  it('finds the known spelling of an id, the exact one first', () => {
    const spell = knownSpellings({ spill: inMemory() }, ['0012', '12', '00a']);
    expect(['12', '012', 'A', '7'].map(spell)).toEqual(['12', '0012', '00a', undefined]);
  });

  it.each([
    ['ssn\n12345678\n', 'leading-zeros'],
    ['{"ssn": 12345678}\n', 'leading-zeros'],
    ['{"ssn": "12345678"}\n', 'too-short'],
    ['<rows><row><ssn>12345678</ssn></row></rows>', 'too-short'],
  ])('restores zeros only where they can have been dropped: %j gives %s', async (rows, code) => {
    const mapping = defineMapping({
      id: 'read',
      title: 'Read',
      inputs: { rows: { columns: { ssn: column.identifier(9, { exact: true }) } } },
      outputs: {},
      settings: z.strictObject({}),
      run: (run) => run.inputs.rows.each(() => used),
    });
    expect((await map(mapping as Mapping, { rows })).codes).toEqual([code]);
  });
});

it('flags a date beyond its limits, and none on them', () => {
  const limits = { daysBefore: 2, daysAfter: 1 };
  const isFlagged = (day: string) =>
    flagFarDate(`2026-03-${day}`, '2026-03-10T09:00:00', limits, 'day', listen());
  expect(['07', '08', '11', '12'].map(isFlagged)).toEqual([true, false, false, true]);
});

describe('a corrected row', () => {
  const wrong = { action: 'move', street: '1 OAK ST', zip: '276' };
  const fixed = { ...wrong, zip: '27601' };
  const newer = { action: 'move', street: '2 ELM ST', zip: '27602' };

  function flags(...rows: (readonly [row: object, file?: string])[]) {
    const state = { collection: inMemory() };
    const on = (day: number) => new Corrections({ state, now: `2026-03-0${day}T09:00:00` });
    on(1).noteRejected('ANN', wrong, [{ severity: 'error', code: 'zip', field: 'zip', message: 'is short' }]);
    return rows.map(([row, file], index) => {
      const isFlagged = on(index + 2).flagIfOvertaken('ANN', row, listen(file));
      on(index + 2).noteAccepted('ANN', row, listen(file));
      return isFlagged;
    });
  }

  it('is flagged after a newer one, once', () =>
    expect(flags([newer], [fixed], [fixed])).toEqual([false, true, false]));
  it('is not flagged in its turn', () => expect(flags([fixed], [newer])).toEqual([false, false]));
  it('is known by its file when more was changed', () =>
    expect(flags([newer], [{ ...fixed, street: '1 OAK AVE' }, 'a.csv.rejected.csv'])).toEqual([false, true]));
});
