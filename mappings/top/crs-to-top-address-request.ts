import { column, UsageError, addMonths, isValidSsn } from '#sdk/format';
import {
  editEntries,
  defineMapping,
  filtered,
  rejected,
  used,
  type At,
  type Outcome,
  type State,
} from '#sdk/mapping';
import { toDebt } from '../crs/rules/debts.js';
import { exclusionInput, ON_EXCLUSION_LIST, rememberExclusions, type Debt } from '../shared/debts.js';
import { canonicalId, joinIds } from '../shared/identity.js';
import type { PersonName } from '../shared/names.js';
import { NewestStamps, stale } from '../shared/stamps.js';
import { topAddressRequest } from './formats/address-lists.js';
import { TOP_MINIMUM } from './formats/conventions.js';
import {
  CRS_FIELDS,
  crsInputs,
  crsSettings,
  joinExtracts,
  withBlanks,
  type Obligation,
} from './rules/crs-extract.js';
import { noBalance, noDebtor, underMinimum } from './rules/decide.js';
import { nameFields, toTopName } from './rules/records.js';
import { HAS_CREDIT, readStamp, REPEATED, surveyExtract } from './rules/survey.js';
import { updateSettings } from './rules/update-context.js';
import { exclusionEditor } from '../shared/exclusion-editor.js';

const MONTHS_BETWEEN_REQUESTS = 6;

interface Requested {
  readonly is: 'due';
  readonly debt: Debt;
  readonly name: PersonName;
}

const requestEditor = editEntries({
  entriesName: 'requests',
  entryName: 'request',
  collection: 'requested-debts',
  columns: { requested: column.date({ required: true }) },
  personal: ['key'],
  toRow: (day: string) => ({ requested: day }),
  fromRow({ requested }, { key }) {
    const [ssn = '', debt = ''] = key.split('/');
    if (!requested || !isValidSsn(ssn) || debt === '' || debt !== canonicalId(debt))
      throw new UsageError('the key is the SSN, a slash, and the debt number without leading zeros');
    return requested;
  },
});

export const crsToTopAddressRequest = defineMapping({
  id: 'crs-to-top-address-request',
  title: 'CRS obligations that could be certified to a request for addresses from TOP',
  inputs: { ...crsInputs, exclude: exclusionInput },
  outputs: { request: { format: topAddressRequest } },
  settings: updateSettings
    .pick({ agencyId: true, siteId: true, debtType: true })
    .partial({ debtType: true })
    .extend(crsSettings.shape),
  state: 'top-address-requests',
  stateEditors: [requestEditor, exclusionEditor],

  run(run) {
    const { agencyId, siteId, debtType } = run.settings;
    const today = run.now.slice(0, 10);
    const crs = joinExtracts(run);
    const isExcluded = rememberExclusions(run, run.inputs.exclude);
    const stamps = new NewestStamps(run.state, 'debt-stamps');
    const requests = openRequests(run.state, today);

    function* listDebts(): Iterable<Debt> {
      for (const obligation of run.inputs.obligations.scan({ unchecked: true })) {
        const debt = toDebt(withBlanks(obligation));
        stamps.see(canonicalId(debt.id), readStamp(debt.stamp, today));
        yield debt;
      }
    }
    const survey = surveyExtract(run, { today, findNumber: () => undefined }, listDebts());

    /** Gives the debt with its client if a request is due, and otherwise why none is. */
    function assess(obligation: Obligation, at: At): Requested | Outcome {
      const { id, ssn, stamp } = toDebt(obligation);
      if (stamps.isStale(canonicalId(id), stamp)) return stale();
      if (isExcluded(ssn)) return filtered(ON_EXCLUSION_LIST);
      const relation = crs.findRelation(id, ssn);
      if (!relation) return filtered('no relation to its primary client');
      if (relation.isStale) return stale();
      if (relation.certified) return filtered('already certified');
      const kindBar = crs.kindBar(obligation);
      if (kindBar) return filtered(kindBar);

      const { debt, bar, doubt } = crs.join(obligation, relation, at);
      if (debt.balance === null) return noBalance(CRS_FIELDS);
      if (debt.balance < TOP_MINIMUM) return underMinimum;
      if (!debt.delinquentSince || debt.delinquentSince > today) return filtered('not yet delinquent');
      if (!debt.debtor) return noDebtor(CRS_FIELDS);
      const ineligible = bar ?? doubt;
      if (ineligible) return filtered(ineligible);
      if (!isValidSsn(ssn))
        return rejected('invalid-ssn', CRS_FIELDS.ssn, 'not a valid Social Security number');
      if (survey.hasCredit(ssn)) return filtered(HAS_CREDIT);
      if (!requests.isDue(debt)) return filtered("the client's address was requested in the last six months");
      if ((survey.find(id)?.count ?? 0) > 1) return rejected('repeated-debt', CRS_FIELDS.id, REPEATED);
      return { is: 'due', debt, name: debt.debtor.name };
    }

    function request(obligation: Obligation, at: At): Outcome {
      const assessed = assess(obligation, at);
      if (assessed.is !== 'due') return assessed;
      const { debt, name } = assessed;
      run.outputs.request.write({
        'AGENCY-ID': agencyId,
        'SITE-ID': siteId,
        'DEBT-NUMBER': debt.id,
        TIN: debt.ssn,
        ...nameFields(toTopName(name, at)),
        AMOUNT: debt.balance,
        'DEBT-TYPE': debtType,
      });
      requests.note(debt);
      return used;
    }

    run.inputs.obligations.each(request, {
      person: (obligation) => obligation['WS-OBL-SSN'],
      // A record that asks for nothing has nothing to wait for.
      protect(obligation, at, why) {
        const assessed = why === 'waiting' ? assess(obligation as Obligation, at) : undefined;
        return assessed?.is === 'due' ? undefined : assessed;
      },
    });
  },
});

/**
 * A debt's first request enters it at TOP, so each newly eligible debt has one. It is asked about again only when its
 * client has not been for six months.
 */
function openRequests(state: State, today: string) {
  /** The day of the last request, by SSN and debt. */
  const byDebt = state.collection<string>('requested-debts');
  /** An earlier version kept the day by SSN alone, so it stands for all of that client's debts. */
  const byClient = state.collection<string>('requested');
  const toKey = ({ ssn, id }: Debt): string => joinIds(ssn, canonicalId(id));
  const isRecent = (day: string | undefined): boolean =>
    !!day && today <= addMonths(day, MONTHS_BETWEEN_REQUESTS);

  return {
    isDue(debt: Debt): boolean {
      const last = byDebt.get(toKey(debt));
      if (isRecent(last) || isRecent(byClient.get(debt.ssn))) return false;
      const days = Array.from(byDebt.entries(joinIds(debt.ssn, '')), ([, day]) => day);
      return !last || !days.some((day) => day !== today && isRecent(day));
    },
    note: (debt: Debt): void => byDebt.set(toKey(debt), today),
  };
}
