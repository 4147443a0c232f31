import { expect, test } from 'vitest';
import { Home } from './rig.js';

const route = {
  from: { folder: 'in', match: { cases: 'cases*.csv', issuances: 'issuances*.csv' }, tag: 'required' },
  mapping: 'fsis-to-efunds',
  layoutConfirmed: true,
  to: { folder: 'out' },
};

const CASES = 'caseId,action\n900000001,existing\n';
const issuances = (amount: string) =>
  'caseId,issuanceId,status,type,amount,benefitMonth,authorizedDate,ssn,treatmentCenter\n' +
  `900000001,1,0,REG,${amount},0326,030226,899010001,N\n`;

test.each(['issuances.csv.rejected.csv', 'issuances-fixed.csv'])(
  '%s goes alone, and leaves the waiting set to its own extract',
  async (name) => {
    const home = new Home({ r: route });
    home.drop('in/cases.csv', CASES);
    home.drop('in/issuances.csv', issuances('1O0'));
    await home.once();
    home.drop('in/cases.csv', CASES);
    await home.once('2026-03-03T09:00:00');
    home.drop(`in/${name}`, issuances('100'));
    await home.once('2026-03-03T09:30:00');
    expect(await home.transfers()).toMatchObject([
      { status: 'delivered', rejected: 1, written: 0 },
      { status: 'received' },
      { status: 'delivered', rejected: 0, written: 1 },
    ]);
  },
);

test('any other file waits for its set', async () => {
  const home = new Home({ r: route });
  home.drop('in/issuances-prefixed.csv', issuances('100'));
  await home.once();
  expect(await home.statuses()).toEqual(['received']);
});
