import { addMonths, formatDate, syntheticSsn, type Random } from '#sdk/format';
import { syntheticPerson } from '../shared/people.js';
import { sampleCaseId } from './samples.js';

// One night's work. Ten households are approved, and each gets this month's initial issuance and next month's
// regular one. The last lives in a treatment center, which becomes its representative. The first moves house
// and has food replaced after a fire, and a supplement keyed for the second is canceled.
const HOUSEHOLDS = Array.from({ length: 10 }, (_, index) => ({
  caseId: sampleCaseId(index),
  ssn: syntheticSsn(index),
  treatmentCenter: index === 9 ? 'Y' : 'N',
  dollars: 122 + 57 * index,
}));

type Row = Readonly<Record<string, string | number>>;

export function demoCases(random: Random): string {
  const place = { county: '92', cityState: 'RALEIGH NC', zip: '27603', issuanceType: '9' };
  const approvals = HOUSEHOLDS.map(({ caseId, ssn, treatmentCenter }, index) => {
    const { first, last, born, street } = syntheticPerson(random, index);
    const head = { ssn, firstName: first, lastName: last, birthDate: born, address1: street };
    return { caseId, action: 'open', card: '', treatmentCenter, ...head, ...place };
  });
  const move = {
    ...approvals[0],
    action: 'address',
    address1: '7 NEW ST',
    cityState: 'DURHAM NC',
    zip: '27701',
  };
  const center = {
    caseId: sampleCaseId(9),
    action: 'add-representative',
    treatmentCenter: 'Y',
    lastName: 'SAMPLE HOUSE',
    address1: '1 RECOVERY RD',
    ...place,
  };
  return toCsv([...approvals, move, center]);
}

export function demoIssuances(now: string): string {
  const today = formatDate(now, 'MMddyy');
  const thisMonth = formatDate(now, 'MMyy');
  const nextMonth = formatDate(addMonths(now, 1), 'MMyy');
  const issuance = (household: number, id: string, more: Row): Row => {
    const { dollars = 0, ...whose } = HOUSEHOLDS[household] ?? {};
    return {
      ...whose,
      issuanceId: id,
      status: 0,
      amount: dollars,
      benefitMonth: thisMonth,
      authorizedDate: today,
      ...more,
    };
  };
  return toCsv([
    ...HOUSEHOLDS.flatMap((_, household) => [
      issuance(household, `I${thisMonth}`, { type: 'INT' }),
      issuance(household, `R${nextMonth}`, { type: 'REG', benefitMonth: nextMonth }),
    ]),
    issuance(0, `S${today}`, { reason: 'O', amount: 85, affidavitDate: today }),
    issuance(1, `S${today}`, { reason: 'W', amount: 40, status: 7 }),
  ]);
}

/** This quotes nothing, so it serves only for the rows above. */
function toCsv(rows: readonly Row[]): string {
  const headings = [...new Set(rows.flatMap((row) => Object.keys(row)))];
  const lines = [headings, ...rows.map((row) => headings.map((heading) => row[heading] ?? ''))];
  return lines.map((cells) => `${cells.join(',')}\r\n`).join('');
}
