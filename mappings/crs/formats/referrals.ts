import { constant, defineFormat, digits, filler, group, number, record, repeat, text } from '#sdk/format';
import { sampleReferrals } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, numericDay, personal } from './conventions.js';

const referralRecord = record(
  'referral',
  [
    constant('IN-ACE-REC-TYPE', 'R'),
    digits('IN-ACE-AU-ID', 9),
    text('IN-ACE-MOD-FLAG', 1),
    text('IN-ACE-FIN-RESP', 1),
    text('IN-ACE-LANG', 2),
    text('IN-ACE-FF-TXT', 40, personal),
    text('IN-ACE-ADDR-LINE-1', 64, personal),
    text('IN-ACE-ADDR-LINE-2', 64, personal),
    text('IN-ACE-CITY', 28, personal),
    text('IN-ACE-STATE', 2),
    text('IN-ACE-ZIP', 9, personal),
    text('IN-ACE-PGM-CODE', 2),
    text('IN-ACE-PGM-TYPE', 1),
    text('IN-ACE-MED-CVRG', 3),
    text('IN-ACE-INCOME-IND', 1),
    text('IN-ACE-OFA-IND', 1),
    digits('IN-ACE-CSO', 3),
    number('IN-ACE-OVERPAY-AMT', '9(6)V99', { required: true }),
    number('IN-ACE-FS-FED-AMT', 'S9(7)V99'),
    number('IN-ACE-FS-ST-AMT', 'S9(7)V99'),
    group('IN-ACE-EFFECTIVE-DATES', [day('IN-ACE-BEG-DATE'), day('IN-ACE-END-DATE')]),
    text('IN-ACE-REASON-CODE', 2),
    day('IN-ACE-OP-LETTER-DATE'),
    text('IN-ACE-OP-LETTER-TYPE', 4),
    repeat('IN-ACE-CLIENT-ID-INFO', 10, [
      text('IN-ACE-CLI-ID', 9, personal),
      text('IN-ACE-CLI-SSN', 9, personal),
      text('IN-ACE-CLI-FNAME', 12, personal),
      text('IN-ACE-CLI-MNAME', 1, personal),
      text('IN-ACE-CLI-LNAME', 19, personal),
      day('IN-ACE-CLI-DOB', personal),
      text('IN-ACE-CLI-SEX', 1, personal),
      text('IN-ACE-CLI-RACE', 3, personal),
      text('IN-ACE-CLI-HISP-ORIG', 3, personal),
      text('IN-ACE-CLI-DISABILITY', 1, personal),
      text('IN-ACE-CLI-DISABLE-TIME', 1, personal),
    ]),
  ],
  { when: { field: 'IN-ACE-REC-TYPE', oneOf: ['R'] } },
);

/** CRS ignores these, so nothing after their type is checked. */
const otherRecord = record(
  'other',
  [text('IN-ACE-REC-TYPE', 1, { required: true, initial: 'T' }), text('IN-ACE-OTHER-DATA', 957, personal)],
  { ignored: 'not a referral' },
);

const summaryRecord = record(
  'summary',
  [
    constant('IN-ACE-SUM-REC-TYPE', 'S'),
    numericDay('IN-ACE-SUM-PROCESS-DATE'),
    number('IN-ACE-SUM-REC-CNT', '9(07)'),
    group('IN-ACE-SUM-REC-AMT-ALPHA', [number('IN-ACE-SUM-REC-AMT', '9(08)V99')]),
    filler(932),
  ],
  { role: 'trailer', when: { field: 'IN-ACE-SUM-REC-TYPE', oneOf: ['S'] } },
);

export const crsReferrals = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.referrals',
  title: 'New obligations and their clients, from ACES to CRS (DI-01)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.dates,
    ASSUMED.summary,
    'Type S is the summary. Its amount is the sum of IN-ACE-OVERPAY-AMT over the referrals.',
    'A record of any type but R and S is no referral. It is counted, and carried unchecked in IN-ACE-OTHER-DATA, a name of ours.',
    'Where the positions printed in the margin differ from the pictures, the pictures rule: IN-ACE-AU-ID is in columns 2-10.',
  ],
  datasetName: 'DSHS300.RBFTE.DMJ4330A.P43030',
  amount: 'IN-ACE-OVERPAY-AMT',
  movesMoney: true,
  records: [referralRecord, otherRecord, summaryRecord],
  controls: [
    { record: 'summary', field: 'IN-ACE-SUM-REC-CNT' },
    { record: 'summary', field: 'IN-ACE-SUM-REC-AMT', of: ['referral'], sum: 'IN-ACE-OVERPAY-AMT' },
  ],
  sample: sampleReferrals,
});
