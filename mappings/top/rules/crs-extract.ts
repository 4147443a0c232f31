import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { addDays, readDate, type ValuesIn } from '#sdk/format';
import { setting, type At, type Collection, type RecordIn, type Run } from '#sdk/mapping';
import { crsClients } from '../../crs/formats/clients.js';
import { DAY_PATTERN } from '../../crs/formats/conventions.js';
import { crsObligations, crsRelations, type obligationRecord } from '../../crs/formats/exports.js';
import { OBLIGATION_FIELDS, toDebt } from '../../crs/rules/debts.js';
import type { Address, Debt } from '../../shared/debts.js';
import { canonicalId, joinIds } from '../../shared/identity.js';
import { nameOrder, readName } from '../../shared/names.js';
import { isOlder, newest, NewestStamps } from '../../shared/stamps.js';
import type { DebtFields } from './decide.js';
import { readStamp } from './survey.js';

export type Obligation = ValuesIn<typeof obligationRecord>;
type Relation = Partial<RecordIn<typeof crsRelations>>;

export const CRS_FIELDS: DebtFields = {
  id: 'WS-OBL-ID',
  ssn: 'WS-OBL-SSN',
  balance: 'WS-OBL-CUR-BAL',
  delinquentSince: 'WS-COB-SRVD-DATE',
};

export const crsInputs = {
  clients: {
    format: crsClients,
    lookup: 'skippable',
    uses: [
      'WS-CLI-SSN-NO',
      'WS-CLI-DOB',
      'WS-CLI-NAME-1',
      'WS-ADDR1-STREET-1',
      'WS-ADDR1-STREET-2',
      'WS-ADDR1-CITY',
      'WS-ADDR1-STATE',
      'WS-ADDR1-ZIP',
    ],
    usesIfPresent: ['WS-CLI-DATE-STAMP', 'WS-CLI-TIME-STAMP'],
  },
  obligations: {
    format: crsObligations,
    amount: CRS_FIELDS.balance,
    uses: [...OBLIGATION_FIELDS, 'WS-OBL-REASON'],
  },
  relations: {
    format: crsRelations,
    lookup: 'skippable',
    uses: ['WS-COB-SSN', 'WS-COB-OBL-ID', 'WS-COB-SRVD-DATE', 'WS-COB-FTROP-CERT-FLAG'],
    usesIfPresent: ['WS-COB-DATE-STAMP', 'WS-COB-TIME-STAMP'],
  },
} as const;

export const crsSettings = z.strictObject({
  obligationTypes: setting.list().default(['202']),
  reasons: setting.list().default(['250', '254', '256', '258', '260', '262']),
  /** The days from the one on which the client was served to the start of delinquency. */
  delinquencyDays: setting.count().pipe(z.number().max(3650)).default(30),
  nameOrder,
});

type CrsRun = Pick<
  Run<typeof crsInputs, never, z.output<typeof crsSettings>>,
  'inputs' | 'settings' | 'spill' | 'state' | 'now'
>;

interface ClientFacts {
  readonly name: string;
  readonly born: string;
  readonly address: Address;
  readonly stamp?: string;
}

interface RelationFacts {
  readonly certified: boolean;
  readonly served: string;
  readonly stamp?: string;
  /** It is older than one that has been processed, or cannot be shown not to be. */
  readonly isStale: boolean;
}

/**
 * For a debt that an earlier version withdrew without keeping its relation's stamp: a stamp that the withdrawal was
 * no older than. Only a newer relation certifies the debt again.
 */
type FindStamp = (id: string) => string | undefined;

/** An obligation joined to its primary client, with what CRS's own rules for TOP say of it. */
export interface Joined {
  readonly debt: Debt;
  /** Why TOP does not collect the debt. */
  readonly bar?: string;
  /** Why it is not known whether TOP collects the debt. */
  readonly doubt?: string;
}

/** Joins CRS's three extracts on disk. */
export function joinExtracts(run: CrsRun, findWithdrawalStamp: FindStamp = () => undefined) {
  const { obligationTypes, reasons, delinquencyDays } = run.settings;
  const clients = indexClients(run);
  const relations = indexRelations(run, findWithdrawalStamp);
  const clientStamps = new NewestStamps(run.state, 'client-stamps');

  /** An old record of a client counts as none, so that it cannot bring back an old address. */
  function findClient(ssn: string): ClientFacts | undefined {
    const client = clients.get(ssn);
    if (!client || clientStamps.isStale(ssn, client.stamp)) return undefined;
    clientStamps.see(ssn, client.stamp);
    return client;
  }

  function kindBar(obligation: Obligation): string | undefined {
    if (!obligationTypes.includes(obligation['WS-OBL-TYPE'])) return 'not a type that TOP collects';
    return reasons.includes(obligation['WS-OBL-REASON']) ? undefined : 'not a reason that TOP collects';
  }

  return {
    kindBar,
    findRelation: (id: string, ssn: string): RelationFacts | undefined => relations.get(relationKey(id, ssn)),

    join(obligation: Obligation, relation: RelationFacts, at: At): Joined {
      const alone = toDebt(obligation);
      const client = findClient(alone.ssn);
      const served = readDate(relation.served, DAY_PATTERN);
      const born = client && readDate(client.born, DAY_PATTERN);
      const isAdult = born && alone.began ? wasAdult(born, alone.began) : undefined;
      const debt: Debt = {
        ...alone,
        delinquentSince: served && addDays(served, delinquencyDays),
        debtor: client && {
          name: readName(client.name, run.settings.nameOrder, 'WS-CLI-NAME-1', at),
          address: client.address,
        },
      };
      const ageBar = isAdult === false ? 'the client was under 18 when it began' : undefined;
      const doubt = isAdult === undefined ? "the client's age when it began is unknown" : undefined;
      return { debt, bar: kindBar(obligation) ?? ageBar, doubt };
    },
  };
}

/** A person is an adult from the eighteenth birthday. Dates are compared as text, so 29 February is 1 March. */
function wasAdult(born: string, on: string): boolean {
  return `${Number(born.slice(0, 4)) + 18}${born.slice(4)}` <= on;
}

/** Indexes the clients by SSN. `false` marks an SSN whose records differ: choosing among them would be a guess. */
function indexClients({ inputs, spill, now }: CrsRun): Collection<ClientFacts | false> {
  const clients = spill<ClientFacts | false>();
  for (const client of inputs.clients.scan()) {
    const facts: ClientFacts = {
      name: client['WS-CLI-NAME-1'],
      born: client['WS-CLI-DOB'],
      address: {
        street: client['WS-ADDR1-STREET-1'],
        street2: client['WS-ADDR1-STREET-2'],
        city: client['WS-ADDR1-CITY'],
        state: client['WS-ADDR1-STATE'],
        zip: client['WS-ADDR1-ZIP'],
      },
    };
    const earlier = clients.get(client['WS-CLI-SSN-NO']);
    const written = readCrsStamp(client['WS-CLI-DATE-STAMP'], client['WS-CLI-TIME-STAMP']);
    const stamp = newest(readStamp(written, now.slice(0, 10)), earlier ? earlier.stamp : undefined);
    const agrees =
      earlier === undefined || (earlier && isDeepStrictEqual({ ...earlier, stamp }, { ...facts, stamp }));
    clients.set(client['WS-CLI-SSN-NO'], agrees && { ...facts, stamp });
  }
  return clients;
}

/**
 * A relation that is listed twice is certified only if both records say so. A withdrawal counts even in an invalid
 * record. Each relation's newest stamp is kept, because it may come without its obligation.
 */
function indexRelations(run: CrsRun, findWithdrawalStamp: FindStamp): Collection<RelationFacts> {
  const relations = run.spill<RelationFacts>();
  const stamps = run.state.collection<string>('relation-stamps');
  const today = run.now.slice(0, 10);

  function enter(relation: Relation, certified: boolean): void {
    const id = relation['WS-COB-OBL-ID'] ?? '';
    const key = relationKey(id, relation['WS-COB-SSN'] ?? '');
    const written = readCrsStamp(relation['WS-COB-DATE-STAMP'], relation['WS-COB-TIME-STAMP']);
    const stamp = readStamp(written, today);
    const seen = stamps.get(key);
    const withdrawn = certified && !seen ? findWithdrawalStamp(id) : undefined;
    const isUndated = certified && !stamp && !!(seen ?? written);
    const isStale =
      isUndated || isOlder(stamp, seen) || (!!stamp && !!withdrawn && !isOlder(withdrawn, stamp));
    const other = relations.get(key);
    if (isStale && other) return;
    const served = relation['WS-COB-SRVD-DATE'] ?? '';
    relations.set(key, { certified, served, isStale, stamp: newest(stamp, other?.stamp) });
  }

  const isCertified = (relation: Relation): boolean => relation['WS-COB-FTROP-CERT-FLAG'] === 'Y';
  for (const relation of run.inputs.relations.scan()) if (isCertified(relation)) enter(relation, true);
  for (const relation of run.inputs.relations.scan({ unchecked: true }))
    if (!isCertified(relation)) enter(relation, false);
  for (const [key, { stamp, isStale }] of relations.entries())
    if (stamp && !isStale && stamp > (stamps.get(key) ?? '')) stamps.set(key, stamp);
  return relations;
}

function relationKey(id: string, ssn: string): string {
  return joinIds(canonicalId(id), ssn);
}

/** In an invalid record, either field may be unreadable. */
export function readCrsStamp(
  day: string | null | undefined,
  time: string | null | undefined,
): string | undefined {
  return day && readDate(day, DAY_PATTERN) ? day + (time ?? '') : undefined;
}

/** An obligation in which the text that could not be read is blank. */
export function withBlanks(obligation: Obligation): Obligation {
  const unreadable = crsInputs.obligations.uses.filter(
    (field) => field !== CRS_FIELDS.balance && typeof obligation[field] !== 'string',
  );
  if (unreadable.length === 0) return obligation;
  return { ...obligation, ...Object.fromEntries(unreadable.map((field) => [field, ''])) };
}
