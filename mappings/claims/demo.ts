import { addDays, createRandom, formatDate, type Random, type Values } from '#sdk/format';
import type { DemoFile } from '#sdk/mapping';
import { type SyntheticPerson, syntheticPerson } from '../shared/people.js';
import { sampleClient } from '../crs/clients.js';
import { DAY_FORM } from '../crs/conventions.js';
import { type Intercept, INTERCEPT } from '../dor/intercepts.js';
import { sampleOffset, sampleReversal } from '../top/layouts/collections.js';

/**
 * The demo's one caseload. Its clients are referred to DOR and its food debts certified to TOP; TOP then
 * offsets some of those debts, and DOR intercepts the refunds of other clients.
 */

export const DEMO_SETTINGS = { agencyId: 'FS', siteId: 'WA', debtType: 'FS' };

const CLIENTS = 240;

interface Account {
  readonly person: SyntheticPerson;
  readonly client: Values;
  /** The older first. */
  readonly debts: readonly { readonly id: string; readonly cents: bigint }[];
  readonly isFood: boolean;
  readonly certified: boolean;
}

const caseload = (): Account[] =>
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
  const accounts = caseload();
  const [date, time] = [formatDate(now, DAY_FORM), formatDate(now, 'HHmmss00')];
  const daysAgo = (days: number): string => formatDate(addDays(now, -days), DAY_FORM);
  const eachDebt = (
    type: string,
    values: (account: Account, cents: bigint, id: string, age: number) => Values,
  ) =>
    accounts.flatMap((account) =>
      account.debts.map(({ id, cents }, place) => ({
        type,
        values: values(account, cents, id, 900 - place * 300),
      })),
    );
  return {
    clients: {
      name: 'Daily-CLIENTS.TXT',
      records: accounts.map(({ client }) => ({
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

function owingMuch(random: Random, fits: (account: Account) => boolean): Account[] {
  const owing = caseload().filter(
    (account) => fits(account) && account.debts.every(({ cents }) => cents > 400_00n),
  );
  const first = random.integer(0, 3);
  return owing.filter((_, index) => index % 4 === first);
}

/** Offsets of certified debts, the first of which TOP then reverses. */
export function demoCollections(random: Random, now: string): DemoFile {
  const offsets = owingMuch(random, ({ certified }) => certified).flatMap(({ person, debts }) =>
    debts.map(({ id }) =>
      sampleOffset(person, {
        debt: id,
        cents: BigInt(random.integer(25_00, 100_00)),
        day: addDays(now, -1),
        trace: `1${random.digits(8)}`,
      }),
    ),
  );
  const reversals = offsets.slice(0, 1).map(sampleReversal);
  return {
    name: 'TOP-COLLECTIONS.TXT',
    records: [...offsets, ...reversals].map((values) => ({ type: 'collection', values })),
  };
}

/** Intercepts whose time to appeal has run out, but for one that is under appeal. */
export function demoIntercepts(random: Random, now: string): DemoFile {
  const records = owingMuch(random, ({ isFood, certified }) => isFood && !certified).map(
    ({ person }, index) => {
      const values: Partial<Intercept> = {
        'RECORD-TYPE': INTERCEPT,
        'AGENCY-CODE': '1234',
        'INTERCEPT-ID': `5${random.digits(8)}`,
        SSN: person.ssn,
        'LAST-NAME': person.last,
        'FIRST-NAME': person.first,
        'PROGRAM-CODE': 'FS',
        AMOUNT: BigInt(random.integer(50_00, 150_00)),
        'EFFECTIVE-DATE': formatDate(addDays(now, -45), DAY_FORM),
        'NOTICE-DATE': formatDate(addDays(now, -40), DAY_FORM),
        APPEAL: index === 0 ? 'R' : '',
      };
      return { type: 'intercept', values };
    },
  );
  return { name: 'INTERCEPTS.TXT', records };
}
