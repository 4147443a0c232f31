import { defineFormat, digits, filler, number, record, text } from '#sdk/format';
import { sampleAddressRequests, sampleMissingAddresses } from '../samples.js';
import { debtKey, personal, TOP_ASSUMPTIONS, TOP_FORMAT, TOP_MINIMUM } from './conventions.js';
import { oneAgency } from './update.js';

const required = true;

const DEBTOR = [
  ...debtKey({ required }),
  digits('TIN', 9, { ...personal, required }),
  text('LOCAL-CONTACT-CODE', 3),
  text('LAST-NAME', 35, { ...personal, required }),
  text('FIRST-NAME', 35, personal),
  text('MIDDLE-INITIAL', 1, personal),
] as const;

export const topMissingAddress = defineFormat({
  ...TOP_FORMAT,
  id: 'top.missing-address',
  title: 'Debtors for whom the Treasury Offset Program has no address (DI-12)',
  assumptions: [
    ...TOP_ASSUMPTIONS,
    'DI-12 is described as the matches with their addresses, but this is the layout printed for it. The return of matches has no layout and is not supported.',
  ],
  datasetName: 'TOP-MISSING-ADDRESS.D{yyMMdd}',
  records: [record('debtor', [...DEBTOR, filler(33)])],
  checker: oneAgency,
  sample: sampleMissingAddresses,
});

export const topAddressRequest = defineFormat({
  ...TOP_FORMAT,
  id: 'top.address-request',
  title: 'Requests to the Treasury Offset Program for the addresses of debtors (DI-11)',
  provenance: 'provisional',
  assumptions: [
    "The layout is missing from the document. This one is that of the missing-address list, with the debt's amount and type in its filler.",
    "Replace it with TOP's own layout before sending a file.",
  ],
  datasetName: 'TOP-ADDRESS-REQUEST.D{yyMMdd}.T{HHmm}',
  amount: 'AMOUNT',
  records: [
    record('request', [
      ...DEBTOR,
      number('AMOUNT', '9(10)V99', { required, rules: [{ min: TOP_MINIMUM }] }),
      text('DEBT-TYPE', 2),
      filler(19),
    ]),
  ],
  checker: oneAgency,
  sample: sampleAddressRequests,
});
