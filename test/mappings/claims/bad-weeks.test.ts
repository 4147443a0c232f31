import { describe, expect, test } from 'vitest';
import { dorToPayments } from '../../../mappings/claims/collections-to-payments.js';
import { debtsToDor } from '../../../mappings/claims/debts-to-dor.js';
import { collectionColumns } from '../../../mappings/shared/debts.js';
import type { RunResult } from '../../../src/engine/results/result.js';
import { map } from '../../support/mappings.js';
import { scratchFolder } from '../../support/scratch.js';
import { claimsTable, intercept, JANE, RAY, type Claim } from '../dor/files.js';
import { fileOf, tableRows } from '../shared/debt-files.js';

const listCodes = ({ findings }: RunResult) =>
  findings.filter(({ severity, code }) => severity !== 'note' && code !== 'worklist').map(({ code }) => code);

describe('debts-to-dor, on 2 March 2026', () => {
  async function refer(claims: Claim[], profile = 'nc-epics', options = {}, inputs = {}) {
    const settings = { agencyCode: '1234', profile };
    const result = await map(
      debtsToDor,
      { debts: claimsTable(claims), ...inputs },
      { settings, onError: 'skip', ...options },
    );
    return {
      codes: listCodes(result),
      referred: result.status === 'ok' ? result.values().map(({ AMOUNT }) => AMOUNT) : 'held',
    };
  }

  test.each(['nc-epics', 'wi-benefit-recovery', 'caps', 'neutral'])(
    'a stop reason stops it in %s',
    async (profile) => {
      const claims = [
        { lineItem: '1', stopReason: 'Bankruptcy' },
        { lineItem: '2', balance: '70' },
      ];
      expect((await refer(claims, profile)).referred).toEqual([70_00n]);
    },
  );

  test.each<Claim>([{ program: '' }, { program: 'FOOD' }, { dorFlag: 'Q' }, { status: '' }])(
    '%j is not referred, with a warning',
    async (claim) => {
      expect(await refer([claim])).toMatchObject({ referred: [], codes: ['unknown-code'] });
    },
  );

  test.each<[Claim, bigint[]]>([
    [{ lastRecoupment: '2026-02-27', status: 'CL', balance: '0' }, []],
    [{ lastRecoupment: '2026-02-27', program: 'TANF' }, []],
    [{ lastRecoupment: '2026-02-27', ssn: '' }, []],
    [{ paidLast60Days: '100', program: 'FNS' }, []],
    [{ paidLast60Days: '50', program: '' }, []],
    [{ balance: '-120', status: 'CL' }, [380_00n]],
    [{ balance: '-460', program: 'TANF' }, []],
    [{ lastRecoupment: 'soon' }, []],
    [{ debtId: '041' }, []],
    [{ program: 'FNS' }, [1000_00n]],
  ])('beside a claim with %j, in either order, the debtor is referred for %s', async (other, referred) => {
    const claims = [{}, { debtId: '42', ...other }];
    expect((await refer(claims)).referred).toEqual(referred);
    expect((await refer(claims.toReversed())).referred).toEqual(referred);
  });

  test('two claims whose joined ids are the same are two claims', async () => {
    const claims = [
      { debtId: '12', lineItem: '11' },
      { debtId: '121', lineItem: '1' },
    ];
    expect((await refer(claims, 'neutral')).referred).toEqual([1000_00n]);
  });

  test('an excluded debtor is left out', async () => {
    expect((await refer([{}], 'neutral', { state: undefined }, { exclude: `${JANE}\n` })).referred).toEqual(
      [],
    );
  });

  test('a recoupment protects the debtor for 60 days, though its claim has left the table', async () => {
    const stateFolder = scratchFolder();
    const on = (day: string) => ({ stateFolder, now: `2026-${day}T09:30:00` });
    await refer([{}, { debtId: '42', balance: '0', lastRecoupment: '2026-03-01' }], 'nc-epics', on('03-02'));
    expect((await refer([{}], 'nc-epics', on('04-30'))).referred).toEqual([]);
    expect((await refer([{}], 'nc-epics', on('05-01'))).referred).toEqual([500_00n]);
  });

  test('an earlier table does not undo a stop', async () => {
    const options = { stateFolder: scratchFolder() };
    await refer([{}], 'neutral', options);
    await refer([{ stopReason: 'Hearing', asOf: '2026-03-01' }], 'neutral', options);
    expect(await refer([{}], 'neutral', options)).toMatchObject({
      referred: 'held',
      codes: ['repeated-input'],
    });
    expect((await refer([{ debtId: '7', asOf: '2026-02-22' }], 'neutral', options)).referred).toBe('held');
    const mixed = [
      { asOf: '2026-02-22' },
      { debtId: '7', ssn: RAY, personId: 'P2', balance: '70', asOf: '2026-03-01' },
    ];
    expect(await refer(mixed, 'neutral', options)).toMatchObject({
      referred: [70_00n],
      codes: ['stale-extract'],
    });
  });
});

describe('dor-to-payments', () => {
  async function pay(claims: Claim[], profile = 'nc-epics') {
    const inputs = { intercepts: fileOf([intercept()]), debts: claimsTable(claims) };
    const result = await map(dorToPayments, inputs, { settings: { profile } });
    const rows = await tableRows(result.pathOf(), collectionColumns);
    return [...rows.map(({ kind, debtId }) => `${kind} ${Number(debtId)}`), ...listCodes(result)];
  }

  const ROE = { debtId: '7', personId: 'P2', lastName: 'Roe', firstName: 'Ray', established: '2020-01-01' };

  test.each<[string, Claim[], string[]]>([
    ['another person has the SSN too', [{}, ROE], ['payment 41']],
    ['only another person has the SSN', [ROE], ['other-person']],
    ['two people of that name have the SSN', [{}, { debtId: '7', personId: 'P2' }], ['other-person']],
    ['the debtor has married', [{ lastName: 'Roe' }], ['payment 41']],
    ['the program is FNS', [{ program: 'FNS' }], ['payment 41']],
    ['the program is blank', [{ program: '' }], ['unknown-code']],
    ['the status is blank', [{ status: '' }], ['unknown-code']],
    ['the claim type is blank', [{ claimType: '' }], ['unknown-code']],
    ['recovery is stopped', [{ stopReason: 'Bankruptcy' }], ['over-collection 0', 'over-collection']],
    ['one of two rows of a claim is exempt', [{}, { dorFlag: 'X' }], ['repeated-debt']],
    ['the table has no claim in the program', [{ program: 'TANF' }], ['debt-not-listed']],
  ])('when %s', async (_, claims, expected) => {
    expect(await pay(claims)).toEqual(expected);
  });

  test('a payment is never written under an id that two claims have', async () => {
    const claims = [
      { debtId: '12', lineItem: '11' },
      { ...ROE, ssn: RAY, debtId: '121', lineItem: '1' },
    ];
    expect(await pay(claims, 'neutral')).toEqual(['id-collision']);
  });
});
