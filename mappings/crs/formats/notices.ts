import {
  defineFormat,
  filler,
  group,
  number,
  record,
  text,
  type CheckContext,
  type Field,
  type FileChecker,
  type RawRecord,
} from '#sdk/format';
import { sampleNotices, sampleNoticeText } from '../samples.js';
import { ASSUMED, CRS_FORMAT, personal } from './conventions.js';

const AMOUNT = 'ZZZZ9.99-';

const TEXT_LENGTH = 364;
const FULL_LENGTH = 580;

/** The part of NOTC-TEXT that is in use. */
const noticeText = [
  text('NOTC-CLI-NAME', 24, personal),
  text('NOTC-ACCOUNT-NBR-1', 10, personal),
  text('NOTC-ACCOUNT-NBR-2', 10, personal),
  text('NOTC-CLI-ADDR-1', 24, personal),
  text('NOTC-CLI-ADDR-2', 24, personal),
  group('NOTC-CLI-ADDR-3', [
    text('NOTC-CLI-CITY', 15, personal),
    filler(1),
    text('NOTC-CLI-STATE', 3),
    filler(1),
    text('NOTC-CLI-ZIP', 10, personal),
  ]),
  text('NOTC-CLI-SSN', 11, personal),
  text('NOTC-OVPYMT-LTR-DATE', 8),
  text('NOTC-EMP-NAME', 24, personal),
  text('NOTC-EMP-ADDR-1', 24, personal),
  text('NOTC-EMP-ADDR-2', 24, personal),
  text('NOTC-EMP-ADDR-3', 24, personal),
  group('NOTC-EMP-ADDR-4', [
    text('NOTC-EMP-CITY', 15, personal),
    filler(1),
    text('NOTC-EMP-STATE', 3),
    filler(1),
    text('NOTC-EMP-ZIP', 10, personal),
  ]),
  group('NOTC-ACCOUNT-BAL-X', [number('NOTC-ACCOUNT-BAL', AMOUNT)]),
  text('NOTC-FREQ-NAME', 27, personal),
  group('NOTC-WAGE-ASSIGNMENT-X', [number('NOTC-WAGE-ASSIGNMENT', AMOUNT)]),
  group('NOTC-25-PCT-NET-INC-X', [number('NOTC-25-PCT-NET-INC', AMOUNT)]),
  text('NOTC-REQD-RESP-DATE', 8),
  text('NOTC-POWD-LTR-DATE', 8),
  group('NOTC-OWD-AMOUNT-X', [number('NOTC-OWD-AMOUNT', AMOUNT)]),
  group('NOTC-ATTACH-OB-BAL-X', [number('NOTC-ATTACH-OB-BAL', AMOUNT)]),
  group('NOTC-WAGE-ASSGN-LIAB-X', [number('NOTC-WAGE-ASSGN-LIAB', AMOUNT)]),
] as const;

const noticeRecord = record('notice', [
  text('NOTC-TYPE', 6),
  group('NOTC-TEXT', [...noticeText, filler(209), text('NOTC-DELETE-SW', 1)]),
]);

/** A notice as the nine notice files carry it, where the file's name tells its type. */
const noticeTextRecord = record('notice-text', noticeText);

const lienDescription: Field<{ 'NOTC-LIE-DESC': readonly string[] }> = {
  name: 'NOTC-LIE-DESC',
  picture: 'X(50)',
  occurs: { min: 4, max: 4 },
  personal: true,
};

const lienRecord = record('lien', [
  text('NOTC-LIE-TYPE', 6),
  group('NOTC-LIE-TEXT', [
    text('NOTC-LIE-CLI-NAME', 24, personal),
    text('NOTC-LIE-ACCOUNT-NBR-1', 10, personal),
    text('NOTC-LIE-ACCOUNT-NBR-2', 10, personal),
    text('NOTC-LIE-CLI-ADDR-1', 24, personal),
    text('NOTC-LIE-CLI-ADDR-2', 24, personal),
    group('NOTC-LIE-CLI-ADDR-3', [
      text('NOTC-LIE-CLI-CITY', 15, personal),
      filler(1),
      text('NOTC-LIE-CLI-STATE', 3),
      filler(1),
      text('NOTC-LIE-CLI-ZIP', 10, personal),
    ]),
    text('NOTC-LIE-CLI-SSN', 11, personal),
    text('NOTC-LIE-DOB', 8, personal),
    text('NOTC-LIE-AUD-NAME', 24, personal),
    text('NOTC-LIE-AUD-ADDR-1', 24, personal),
    text('NOTC-LIE-AUD-ADDR-2', 24, personal),
    text('NOTC-LIE-AUD-ADDR-3', 24, personal),
    group('NOTC-LIE-AUD-ADDR-4', [
      text('NOTC-LIE-AUD-CITY', 15, personal),
      filler(1),
      text('NOTC-LIE-AUD-STATE', 3),
      filler(1),
      text('NOTC-LIE-AUD-ZIP', 10, personal),
    ]),
    text('NOTC-LIE-COUNTY', 24),
    text('NOTC-LIE-FREQ-NAME', 27, personal),
    text('NOTC-LIE-RECORDING-TEXT', 24),
    text('NOTC-LIE-RECORDING-DATE', 8),
    group('NOTC-LIE-AMT', [number('NOTC-LIE-AMT-X', AMOUNT)]),
    text('NOTC-LIE-CURRENT-DATE', 8),
    text('NOTC-LIE-LETTER-OPTION', 1),
    lienDescription,
    filler(5),
    text('NOTC-LIE-DELETE-SW', 1),
  ]),
]);

function zeros<Name extends string>(name: Name, length: number) {
  return record(name, [text('NOTC-ZEROS', length, { initial: '0'.repeat(length) })], { role: 'marker' });
}

/** All that a file holds on a day without notices of its kind. */
const noNoticesRecord = zeros('no-notices', TEXT_LENGTH);
const noLiensRecord = zeros('no-liens', FULL_LENGTH);

/** The columns of the decimal points, which differ in all three layouts. */
const POINTS = {
  lien: [362],
  notice: [279, 315, 324, 349, 358, 367],
  noticeText: [273, 309, 318, 343, 352, 361],
};

function isZeros(record: RawRecord): boolean {
  return /^0+ *$/.test(record.text(1, record.length));
}

/** The document lists no values of NOTC-TYPE, and the nine notice files omit it, so shape identifies a record. */
function identifyNotice(record: RawRecord): string {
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
  identify: () => identifyNotice,
  checker: checkZerosStandAlone,
  sample: sampleNotices,
});

/** A format of its own, because in a file without line ends 364-byte records look like 580-byte ones. */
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
