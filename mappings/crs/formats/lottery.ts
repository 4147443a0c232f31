import { constant, date, defineFormat, record, text } from '#sdk/format';
import { sampleLottery } from '../samples.js';
import { ASSUMED, CRS_FORMAT, DAY_PATTERN, personal } from './conventions.js';

export const LOTTERY_NAME_WIDTH = 24;

const lotteryRecord = record('debtor', [
  text('OUTPUT-SSN', 9, personal),
  text('OUTPUT-CFS-CASENUM', 10),
  text('OUTPUT-CLIENT-NAME', LOTTERY_NAME_WIDTH, personal),
  constant('OUTPUT-AGENCY-CODE', '3000000200'),
  date('OUTPUT-RUN-DATE', DAY_PATTERN, { orZeros: true }),
]);

export const crsLottery = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.lottery',
  title: 'Debtors whose lottery winnings may be withheld (DI-28)',
  assumptions: [ASSUMED.form, ASSUMED.unnamed, 'Each file is the whole list, and replaces the one before.'],
  datasetName: 'LOTTERY.D{yyMMdd}.TXT',
  replacesList: true,
  records: [lotteryRecord],
  sample: sampleLottery,
});
