import { defineFormat, digits, group, record, text } from '#sdk/format';
import { sampleClientUpdates } from '../samples.js';
import { ASSUMED, CRS_FORMAT, day, personal } from './conventions.js';

const clientUpdateRecord = record('update', [
  text('P43-CL-ID-NUM', 9, personal),
  text('P43-CL-LAST-NAME', 19, personal),
  text('P43-CL-MID-INIT', 1, personal),
  text('P43-CL-FIRST-NAME', 12, personal),
  text('P43-CL-RACE-CD', 3, personal),
  text('P43-CL-PRIM-LANG-CD', 2),
  day('P43-CL-DOB-DT', personal),
  text('P43-CL-LIV-ARNGMT-TYPE-CD', 2),
  text('P43-CL-SSN-NUM', 9, personal),
  text('P43-CL-AU-STS-CD', 1),
  day('P43-CL-AU-STS-DT'),
  text('P43-CL-AU-FIN-RESP-CD', 2),
  text('P43-CL-AU-HOH-REL-CD', 2),
  group('P43-AU-HOH-ADDR', [
    text('P43-AU-HOH-FREEFORM', 40, personal),
    text('P43-AU-HOH-STRT-1-ADDR', 64, personal),
    text('P43-AU-HOH-STRT-2-ADDR', 64, personal),
    text('P43-AU-HOH-CTY-ADDR', 28, personal),
    text('P43-AU-HOH-ST-CD', 2),
    text('P43-AU-HOH-ZIP-ADDR', 9, personal),
  ]),
  text('P43-AU-NUM', 9),
  text('P43-AU-PROG-CD', 2),
  digits('P43-AU-CURR-CSO', 3),
  text('P43-AU-PROG-TYPE-CD', 1),
  text('P43-AU-MA-CVRG-GRP-CD', 3),
  text('P43-AU-STS-CD', 1),
  day('P43-AU-STS-DT'),
  text('P43-AU-TEL-NUM', 10, personal),
  text('P43-ERR-IND', 2),
  text('P43-INVAL-CL-ID-NUM', 9, personal),
  text('P43-REQ-SSN-NUM', 9, personal),
]);

export const crsClientUpdates = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.client-updates',
  title: 'Client updates, from ACES to CRS (DI-07)',
  assumptions: [ASSUMED.form, ASSUMED.dates],
  datasetName: 'DSHS300.PROD.DMJ4362A.P43620',
  records: [clientUpdateRecord],
  sample: sampleClientUpdates,
});
