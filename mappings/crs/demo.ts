import { addDays, createRandom, formatDate, type Random, type Values } from '#sdk/format';
import type { DemoFile } from '#sdk/mapping';
import { syntheticPerson, type SyntheticPerson } from '../shared/people.js';
import { DAY_PATTERN } from './formats/conventions.js';
import { sampleClient } from './samples.js';

/**
 * The demo's one caseload. Its clients are referred to DOR and its food debts certified to TOP; TOP then
 * offsets some of those debts, and DOR intercepts the refunds of other clients.
 */

export const DEMO_SETTINGS = { agencyId: 'FS', siteId: 'WA', debtType: 'FS' };

const CLIENTS = 240;

interface DemoClient {
  readonly person: SyntheticPerson;
  readonly client: Values;
  /** The older debt comes first. */
  readonly debts: readonly { readonly id: string; readonly cents: bigint }[];
  readonly isFood: boolean;
  readonly certified: boolean;
}

const caseload = (): DemoClient[] =>
  Array.from({ length: CLIENTS }, (_, index) => {
    const client = sampleClient(createRandom(index), index);
    const total = client['WS-CLI-BAL-DUE'] ?? 0n;
    const balances = index % 4 === 1 ? [total / 5n, total - total / 5n] : [total];
    return {
      person: syntheticPerson(createRandom(index), index),
      client,
      debts: balances.map((cents, place) => ({ id: `00${4_100_200 + index}${101 + place}`, cents })),
      isFood: index % 7 !== 6,
      certified: index % 2 === 0 && index % 7 !== 6,
    };
  });

export function demoExtracts(now: string): Record<'clients' | 'obligations' | 'relations', DemoFile> {
  const clients = caseload();
  const date = formatDate(now, DAY_PATTERN);
  const time = formatDate(now, 'HHmmss00');
  const daysAgo = (days: number): string => formatDate(addDays(now, -days), DAY_PATTERN);
  const eachDebt = (
    type: string,
    values: (debtor: DemoClient, cents: bigint, id: string, age: number) => Values,
  ) =>
    clients.flatMap((debtor) =>
      debtor.debts.map(({ id, cents }, place) => ({
        type,
        values: values(debtor, cents, id, 900 - place * 300),
      })),
    );
  return {
    clients: {
      name: 'Daily-CLIENTS.TXT',
      records: clients.map(({ client }) => ({
        type: 'client',
        values: { ...client, 'WS-CLI-DATE-STAMP': date, 'WS-CLI-TIME-STAMP': time },
      })),
    },
    obligations: {
      name: 'Daily-OBLIGATIONS.TXT',
      records: eachDebt('obligation', ({ person, isFood }, cents, id, age) => ({
        'WS-OBL-SSN': person.ssn,
        'WS-OBL-ID': id,
        'WS-OBL-ORIG-AMT': cents,
        'WS-OBL-PRIN-BAL': cents,
        'WS-OBL-CUR-BAL': cents,
        'WS-OBL-BEG-DATE': daysAgo(age),
        'WS-OBL-TYPE': isFood ? '202' : '101',
        'WS-OBL-REASON': '250',
        'WS-OBL-DATE-STAMP': date,
        'WS-OBL-TIME-STAMP': time,
      })),
    },
    relations: {
      name: 'Daily-CLIOBL.TXT',
      records: eachDebt('relation', ({ person, certified }, _cents, id, age) => ({
        'WS-COB-SSN': person.ssn,
        'WS-COB-OBL-ID': id,
        'WS-COB-SRVD-DATE': daysAgo(age - 300),
        'WS-COB-FTROP-CERT-FLAG': certified ? 'Y' : 'N',
        'WS-COB-DATE-STAMP': date,
        'WS-COB-TIME-STAMP': time,
      })),
    },
  };
}

/** About a quarter of the clients who pass the test and owe enough on every debt for an offset or an intercept. */
export function demoDebtors(random: Random, test: (client: DemoClient) => boolean): DemoClient[] {
  const owing = caseload().filter((each) => test(each) && each.debts.every(({ cents }) => cents > 400_00n));
  const first = random.integer(0, 3);
  return owing.filter((_, index) => index % 4 === first);
}
