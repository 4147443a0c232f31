import { defineFormat, type CheckContext, type FileChecker, type RawRecord } from '#sdk/format';
import { ASSUMED, CRS_FORMAT } from './conventions.js';
import {
  lienRecord,
  noLiensRecord,
  noNoticesRecord,
  noticeRecord,
  noticeTextRecord,
  TEXT_LENGTH,
} from './notice-records.js';
import { sampleNotices, sampleNoticeText } from './samples/collection.js';

/** The columns of the decimal points, which differ in all three layouts. */
const POINTS = {
  lien: [362],
  notice: [279, 315, 324, 349, 358, 367],
  noticeText: [273, 309, 318, 343, 352, 361],
};

function isZeros(record: RawRecord): boolean {
  return /^0+ *$/.test(record.text(1, record.length));
}

/** The document lists no values of NOTC-TYPE, and the nine notice files omit it, so the shape has to tell. */
function typeOf(record: RawRecord): string {
  const hasAmount = (points: readonly number[]): boolean =>
    points.some((point) => /^\d\.\d\d$/.test(record.text(point - 1, 4)));
  const isShort = record.length <= TEXT_LENGTH;

  if (isZeros(record)) return (isShort ? noNoticesRecord : noLiensRecord).name;
  if (hasAmount(POINTS.lien)) return lienRecord.name;
  if (hasAmount(POINTS.notice)) return noticeRecord.name;
  if (hasAmount(POINTS.noticeText) || record.length === TEXT_LENGTH) return noticeTextRecord.name;
  return (/^(LIEN|AMEND)/.test(record.text(1, 6)) ? lienRecord : noticeRecord).name;
}

function checkZerosStandAlone(context: CheckContext): FileChecker {
  let count = 0;
  let zerosAt: number | undefined;
  return {
    record({ number, type }) {
      count += 1;
      if (type.role === 'marker') zerosAt ??= number;
    },
    end() {
      if (zerosAt === undefined || count === 1) return;
      context.remark({
        severity: 'error',
        code: 'zeros-not-alone',
        message: `record ${zerosAt} is all zeros, which marks an empty file, but the file has ${count} records`,
      });
    },
  };
}

export const crsNotices = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.notices',
  title: 'Legal notices and liens, from CRS to QTRAN (DI-30)',
  assumptions: [
    ASSUMED.form,
    'The full record is 580 bytes. The nine notice files carry the first 364 bytes of its text, without NOTC-TYPE. In fixed framing they need the format crs.notice-text.',
    'A file without notices holds a single record of zeros, of either length.',
    'The document lists no values of NOTC-TYPE, so a record is recognised by where its amounts stand. One without any amount is notice text if it is 364 bytes long, a lien if its type begins with LIEN or AMEND, and otherwise a full notice.',
    'The dates are printed on letters, in a form that the document does not give, and are not checked.',
    'The document names a file for each kind of notice, such as POWD1-FILE and LIEN, and none for the whole: the name is ours.',
  ],
  datasetName: 'NOTICES.D{yyMMdd}.TXT',
  records: [noticeRecord, lienRecord, noticeTextRecord, noNoticesRecord, noLiensRecord],
  whenEmpty: noNoticesRecord.name,
  identify: () => typeOf,
  checker: checkZerosStandAlone,
  sample: sampleNotices,
});

/** Without line ends, nothing in a file tells 364-byte records from 580-byte ones, so the format has to. */
export const crsNoticeText = defineFormat({
  ...crsNotices,
  id: 'crs.notice-text',
  title: 'One of the nine notice files of 364-byte records, from CRS to QTRAN (DI-30)',
  assumptions: [
    ASSUMED.form,
    'A record is the first 364 bytes of NOTC-TEXT. A file without notices holds a single record of zeros.',
    'The dataset name is that of the first of the nine files. A route for another gives its name.',
  ],
  datasetName: 'POWD1-FILE',
  records: [noticeTextRecord, noNoticesRecord],
  identify: () => (record) => (isZeros(record) ? noNoticesRecord : noticeTextRecord).name,
  sample: sampleNoticeText,
});
