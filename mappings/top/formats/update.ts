import { defineFormat, type CheckContext, type FileChecker, type Value } from '#sdk/format';
import { sampleUpdates } from '../samples.js';
import { TOP_ASSUMPTIONS, TOP_FORMAT } from './conventions.js';
import { addTopCodes, topError } from './edits.js';
import {
  addressRecord,
  aliasAddressRecord,
  aliasNameRecord,
  AMOUNT_EDIT,
  bypassRecord,
  debtRecord,
  ORIGINAL_AMOUNT_EDIT,
} from './update-records.js';

/** A file may hold several sites, but only one agency. */
export function oneAgency(context: CheckContext): FileChecker {
  let first: Value | undefined;
  return {
    record({ number, values }) {
      const agency = values['AGENCY-ID'];
      first ||= agency;
      if (!agency || agency === first) return;
      const problem = 'must be the same throughout the file';
      context.remark({ ...topError('AGENCY-ID', problem, ['45', '01']), record: number });
    },
    end() {},
  };
}

export const topUpdate = defineFormat({
  ...TOP_FORMAT,
  id: 'top.update',
  title: 'Debts and changes sent to the Treasury Offset Program (DI-14)',
  assumptions: [
    ...TOP_ASSUMPTIONS,
    "Type 6's filler is columns 74-200, not the 29 bytes printed. The action printed as a slashed O is the digit 0.",
    "The document lists each field's error codes without their meanings, so a finding quotes all that are listed for the record's action.",
    'A field that is not marked optional is required on an add. On any other action a blank field keeps its value.',
    "Debt types, country codes and bypass codes come from lists that are TOP's own, and are not checked against them.",
    'The decimal places of an override are not stated, so its amount and percent are kept as digits.',
  ],
  datasetName: 'TOP-UPDATE.D{yyMMdd}.T{HHmm}',
  amount: 'AMOUNT',
  movesMoney: true,
  records: [debtRecord, addressRecord, aliasAddressRecord, aliasNameRecord, bypassRecord],
  describeFault: (issue, values) =>
    issue.code === 'record-type'
      ? { ...topError('RECORD-TYPE', issue.message, ['23']), code: issue.code }
      : addTopCodes(issue, [AMOUNT_EDIT, ORIGINAL_AMOUNT_EDIT], values),
  checker: oneAgency,
  sample: sampleUpdates,
});
