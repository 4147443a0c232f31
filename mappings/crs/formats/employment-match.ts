import { defineFormat, digits, group, number, record, text, type Item } from '#sdk/format';
import { sampleEmploymentMatch } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, numericDay, personal } from './conventions.js';

/** One of the four redefinitions of WS-UC-RECORD, after the fields that they share. */
function masterRecord<Name extends string, const F extends readonly Item[]>(
  name: Name,
  type: string,
  items: F,
) {
  return record(
    name,
    [
      digits('WS-UC-SSN', 9, personal),
      digits('WS-UC-REC-TYPE', 1, { required: true, oneOf: [type], initial: type }),
      ...items,
    ],
    { when: { field: 'WS-UC-REC-TYPE', oneOf: [type] } },
  );
}

const claimantRecord = masterRecord('claimant', '1', [
  group('UCR-CLAIMANT-NAME', [
    text('UCR-CLAIMANT-LNAME', 15, personal),
    text('UCR-CLAIMANT-FNAME', 10, personal),
    text('UCR-CLAIMANT-MI', 1, personal),
  ]),
  text('UCR-CLAIMANT-ADDR', 65, personal),
  digits('UCR-ZIP', 9, personal),
  day('UCR-DOB', personal),
  text('UCR-SEX', 1, personal),
  text('UCR-ETHNIC', 1, personal),
  text('UCR-EDUC', 2),
  text('UCR-HANDICAP', 1, personal),
  text('UCR-CITIZEN', 1, personal),
  text('UCR-PERMIT-NO', 10, personal),
  numericDay('UCR-ALIEN-CLEAR-DATE'),
  text('UCR-OSW', 1),
  text('UCR-VET', 1),
  text('UCR-OSE-IND', 1),
  text('UCR-BANKRUPTCY-CHAPTER', 2),
  numericDay('UCR-GARNISHMENT-DATE'),
  numericDay('UCR-MILITARY-DISCHARGE-DATE'),
  numericDay('UCR-PROSECUTION-REQUEST-DATE'),
  text('UCR-PROBATE-LTR', 7),
  text('UCR-UNION-REFERRAL-CODE', 1),
  text('UCR-UNION-STANDBY', 1),
  text('UCR-WKSRCH1', 1),
  numericDay('UCR-WKSRC1-ST-DATE'),
  numericDay('UCR-WKSRC1-END-DATE'),
  text('UCR-FILLER', 3),
]);

const benefitRecord = masterRecord('benefit', '2', [
  numericDay('UCB-EFFECTIVE-DATE'),
  numericDay('UCB-END-DATE'),
  number('UCB-NEW-BENEF-AMT', '9(5)V99'),
  digits('UCB-BASE-PERIOD-EMPLOYER', 8),
  digits('UCB-EMPR-SIC', 4),
  digits('UCB-EMPR-OWNSHP', 2),
  numericDay('UCB-BPE-SEP-DATE-1'),
  numericDay('UCB-BPE-SEP-DATE-2'),
  numericDay('UCB-BPE-SEP-DATE-3'),
  numericDay('UCB-BPE-SEP-DATE-4'),
  numericDay('UCB-BPE-SEP-DATE-5'),
  text('UCB-EMPR-NAME', 24, personal),
  text('UCB-FILLER', 89),
]);

const paymentRecord = masterRecord('payment', '3', [
  text('UCP-PAYMENT-TYPE', 1),
  numericDay('UCP-BENEF-WK-ENDING'),
  digits('UCP-PAY-LOCATION', 3),
  text('UCP-ENTITLEMENT', 2),
  number('UCP-WEEKLY-BENEF-AMT', '9(3)V99'),
  digits('UCP-WARRANT-NBR', 10),
  numericDay('UCP-ISSUE-DATE'),
  number('UCP-CHECK-AMOUNT', '9(5)'),
  number('UCP-PAYMENT', '9(5)'),
  number('UCP-EARNINGS', '9(5)V99'),
  number('UCP-PENSION', '9(5)V99'),
  number('UCP-OFFSETS', '9(3)V99'),
  number('UCP-OSE', '9(5)'),
  number('UCP-BANKRUPTCY', '9(3)V99'),
  text('UCP-FILLER', 114),
]);

const earningsRecord = masterRecord('earnings', '4', [
  numericDay('UCE-EFFECTIVE-DATE'),
  numericDay('UCE-BENEFIT-WEEK-ENDING'),
  number('UCE-EARNINGS-AMT', '9(5)V99'),
  digits('UCE-EARNINGS-EMPLOYER', 8),
  text('UCE-EMPLOYER-NAME', 24, personal),
  text('UCE-FILLER', 135),
]);

export const crsEmploymentMatch = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.employment-match',
  title: 'Unemployment claimants, from Employment Security to CRS (DI-10)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.internalName,
    'The document gives no record type values. They are taken to be 1 claimant, 2 benefit, 3 payment and 4 earnings.',
  ],
  datasetName: 'SPSEOM032F01',
  records: [claimantRecord, benefitRecord, paymentRecord, earningsRecord],
  sample: sampleEmploymentMatch,
});
