import { addMonths, isValidSsn } from '#sdk/format';
import { defineMapping, filtered, rejected, used } from '#sdk/mapping';
import { topAddressRequest } from './formats/address-lists.js';
import { TOP_MINIMUM } from './formats/conventions.js';
import { CRS_FIELDS, crsInputs, crsSettings, joinExtracts } from './rules/crs-extract.js';
import { noBalance, noDebtor, underMinimum } from './rules/decide.js';
import { nameFields, toTopName } from './rules/records.js';
import { updateSettings } from './rules/update-context.js';

const MONTHS_BETWEEN_REQUESTS = 6;

export const crsToTopAddressRequest = defineMapping({
  id: 'crs-to-top-address-request',
  title: 'CRS obligations that could be certified to a request for addresses from TOP',
  inputs: crsInputs,
  outputs: { request: { format: topAddressRequest } },
  settings: updateSettings
    .pick({ agencyId: true, siteId: true, debtType: true })
    .partial({ debtType: true })
    .extend(crsSettings.shape),
  state: 'top-address-requests',

  run(run) {
    const { agencyId, siteId, debtType } = run.settings;
    const today = run.now.slice(0, 10);
    const crs = joinExtracts(run);
    /** The day of the last request, by SSN. */
    const requested = run.state.collection<string>('requested');

    run.inputs.obligations.each((obligation, at) => {
      const relation = crs.findRelation(obligation['WS-OBL-ID'], obligation['WS-OBL-SSN']);
      if (!relation) return filtered('no relation to its primary client');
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
      if (!isValidSsn(debt.ssn))
        return rejected('invalid-ssn', CRS_FIELDS.ssn, 'not a valid Social Security number');
      const last = requested.get(debt.ssn);
      if (last && today <= addMonths(last, MONTHS_BETWEEN_REQUESTS))
        return filtered("the client's address was requested in the last six months");

      run.outputs.request.write({
        'AGENCY-ID': agencyId,
        'SITE-ID': siteId,
        'DEBT-NUMBER': debt.id,
        TIN: debt.ssn,
        ...nameFields(toTopName(debt.debtor.name, at)),
        AMOUNT: debt.balance,
        'DEBT-TYPE': debtType,
      });
      requested.set(debt.ssn, today);
      return used;
    });
  },
});
