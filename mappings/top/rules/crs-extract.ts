import { isDeepStrictEqual } from 'node:util';
import { z } from 'zod';
import { addDays, readDate, type ValuesIn } from '#sdk/format';
import { setting, type At, type Collection, type Run } from '#sdk/mapping';
import { crsClients } from '../../crs/formats/clients.js';
import { DAY_PATTERN } from '../../crs/formats/conventions.js';
import { crsObligations, crsRelations, type obligationRecord } from '../../crs/formats/exports.js';
import { OBLIGATION_FIELDS, toDebt } from '../../crs/rules/debts.js';
import type { Address, Debt } from '../../shared/debts.js';
import { nameOrder, readName } from '../../shared/names.js';
import type { DebtFields } from './decide.js';

type Obligation = ValuesIn<typeof obligationRecord>;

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
  'inputs' | 'settings' | 'spill'
>;

interface ClientFacts {
  readonly name: string;
  readonly born: string;
  readonly address: Address;
}

interface RelationFacts {
  readonly certified: boolean;
  readonly served: string;
}

/** An obligation joined to its primary client, with what CRS's own rules for TOP say of it. */
export interface Joined {
  readonly debt: Debt;
  /** Why TOP does not collect the debt. */
  readonly bar?: string;
  /** Why it is not known whether TOP collects the debt. */
  readonly doubt?: string;
}

/** Joins CRS's three extracts on disk. */
export function joinExtracts(run: CrsRun) {
  const { obligationTypes, reasons, delinquencyDays } = run.settings;
  const clients = indexClients(run);
  const relations = indexRelations(run);

  function kindBar(obligation: Obligation): string | undefined {
    if (!obligationTypes.includes(obligation['WS-OBL-TYPE'])) return 'not a type that TOP collects';
    return reasons.includes(obligation['WS-OBL-REASON']) ? undefined : 'not a reason that TOP collects';
  }

  return {
    kindBar,
    findRelation: (id: string, ssn: string): RelationFacts | undefined => relations.get(`${id}|${ssn}`),

    join(obligation: Obligation, relation: RelationFacts, at: At): Joined {
      const alone = toDebt(obligation);
      const client = clients.get(alone.ssn) || undefined;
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
function indexClients({ inputs, spill }: CrsRun): Collection<ClientFacts | false> {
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
    clients.set(
      client['WS-CLI-SSN-NO'],
      (earlier === undefined || isDeepStrictEqual(earlier, facts)) && facts,
    );
  }
  return clients;
}

/** A relation that is listed twice is certified only if both records say so. */
function indexRelations({ inputs, spill }: CrsRun): Collection<RelationFacts> {
  const relations = spill<RelationFacts>();
  for (const relation of inputs.relations.scan()) {
    const key = `${relation['WS-COB-OBL-ID']}|${relation['WS-COB-SSN']}`;
    const certified = relation['WS-COB-FTROP-CERT-FLAG'] === 'Y' && relations.get(key)?.certified !== false;
    relations.set(key, { certified, served: relation['WS-COB-SRVD-DATE'] });
  }
  return relations;
}
