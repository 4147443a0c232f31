import { z } from 'zod';
import { column } from '#sdk/format';
import { defineMapping, used } from '#sdk/mapping';
import { topMissingAddress } from './formats/address-lists.js';

export const missingAddressWorklist = defineMapping({
  id: 'top-missing-address',
  title: "TOP's list of debtors without an address to a worklist for staff",
  inputs: { missing: { format: topMissingAddress } },
  outputs: {
    worklist: {
      kind: 'xlsx',
      datasetName: 'TOP-MISSING-ADDRESS.D{yyMMdd}.xlsx',
      columns: {
        Agency: column.text(),
        Site: column.text(),
        'Debt number': column.text(),
        SSN: column.identifier(9),
        'Last name': column.text(),
        'First name': column.text(),
        'Middle initial': column.text(),
        'Local contact code': column.text(),
        'Address found': column.text(),
      },
    },
  },
  settings: z.strictObject({}),

  run({ inputs, outputs }) {
    inputs.missing.each((debtor) => {
      outputs.worklist.write({
        Agency: debtor['AGENCY-ID'],
        Site: debtor['SITE-ID'],
        'Debt number': debtor['DEBT-NUMBER'],
        SSN: debtor.TIN,
        'Last name': debtor['LAST-NAME'],
        'First name': debtor['FIRST-NAME'],
        'Middle initial': debtor['MIDDLE-INITIAL'],
        'Local contact code': debtor['LOCAL-CONTACT-CODE'],
      });
      return used;
    });
  },
});
