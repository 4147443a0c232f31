import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crsEmploymentMatch } from '../../../mappings/crs/formats/employment-match.js';
import { crsObligations } from '../../../mappings/crs/formats/exports.js';
import { crsNotices, crsNoticeText } from '../../../mappings/crs/formats/notices.js';
import { crsReferrals } from '../../../mappings/crs/formats/referrals.js';
import { formats } from '../../../mappings/crs/index.js';
import { Findings } from '../../../src/common/errors/findings.js';
import type { Format } from '../../../src/format/model/format.js';
import { readFormat } from '../../../src/format/validate/reader.js';
import { checkFile } from '../../../src/tools/check.js';
import { writeSample } from '../../../src/tools/sample.js';
import { scratchFolder } from '../../support/scratch.js';
import { fileOf, line } from './records.js';

function typesIn(format: Format, file: { path: string }): string[] {
  const findings = new Findings();
  const types = Array.from(readFormat(format, file, { findings }).records(), ({ type }) => type.name);
  expect(findings.kept).toEqual([]);
  return types;
}

describe.each(formats)('a sample of $id', (format) => {
  it.each(['ascii', 'cp037'])('passes its checks in %s', (encoding) => {
    const path = join(scratchFolder(), 'sample');
    expect(writeSample(format, { path, encoding }, { records: 120 }).details).toBe(120);
    expect(checkFile(format, { path })).toMatchObject({ status: 'ok', findings: [] });
  });
});

describe('crs.obligations', () => {
  const obligation = (began: string) =>
    line(364, { 1: '219090001', 35: '+00000000.00'.repeat(13), 198: began });

  it('takes dates that are blank or zeros, and lines without their trailing blanks', () => {
    const lines = ['', '00000000', '20240229'].map((day) => obligation(day).trimEnd());
    expect(checkFile(crsObligations, fileOf(lines))).toMatchObject({ used: 3, findings: [] });
  });

  it('only warns of a date in another form', () => {
    const { status, findings } = checkFile(crsObligations, fileOf([obligation('02/29/24')]));
    expect([status, findings]).toMatchObject(['ok', [{ severity: 'warning', field: 'WS-OBL-BEG-DATE' }]]);
  });

  it('rejects a line that was cut before its balance', () => {
    const { findings } = checkFile(crsObligations, fileOf([obligation(''), obligation('').slice(0, 94)]));
    expect(findings).toMatchObject([{ code: 'record-length', record: 2 }]);
  });
});

it('crs.referrals filters records that are no referrals', () => {
  const lines = [
    line(958, { 1: 'T' }),
    line(958, { 1: 'X' }),
    line(958, { 1: 'S', 10: '00000020000000000' }),
  ];
  expect(checkFile(crsReferrals, fileOf(lines))).toMatchObject({ status: 'ok', filtered: 2 });
});

it('crs.employment-match tells its four records apart by column 10', () => {
  const file = fileOf([...'1234'].map((type) => line(200, { 1: '219090001', 10: type })));
  expect(typesIn(crsEmploymentMatch, file)).toEqual(['claimant', 'benefit', 'payment', 'earnings']);
});

describe('crs.notices', () => {
  const notice = line(580, { 1: 'OWD1', 7: 'DOE, JANE', 274: '  120.50 ' });
  const lien = line(580, { 1: 'L1', 7: 'DOE, JANE', 357: '  120.50 ' });
  const text = notice.slice(6, 370);

  it.each([
    ['notice', notice],
    ['lien', lien],
    ['notice-text', text],
  ])('recognises a %s by its amount, even when trimmed', (type, record) => {
    expect(typesIn(crsNotices, fileOf([record, record.trimEnd()]))).toEqual([type, type]);
  });

  it.each([
    ['notice', line(580, { 1: 'NOD' })],
    ['lien', line(580, { 1: 'AMEND' })],
    ['notice-text', line(364, { 1: 'DOE, JANE' })],
    ['no-notices', '0'.repeat(364)],
    ['no-liens', '0'.repeat(580)],
  ])('recognises a %s record without any amount', (type, record) => {
    expect(typesIn(crsNotices, fileOf([record]))).toEqual([type]);
  });

  it('leaves fixed 364-byte records to crs.notice-text', () => {
    const path = join(scratchFolder(), 'OWD1-FILE');
    writeFileSync(path, text.repeat(3));
    expect(typesIn(crsNoticeText, { path })).toEqual(['notice-text', 'notice-text', 'notice-text']);
  });

  it('holds a file that has both the record of zeros and notices', () => {
    const result = checkFile(crsNotices, fileOf(['0'.repeat(364), text]));
    expect(result).toMatchObject({ status: 'held', findings: [{ code: 'zeros-not-alone' }] });
  });

  it('writes the record of zeros when there are no notices', () => {
    const path = join(scratchFolder(), 'empty');
    writeSample(crsNotices, { path }, { records: 0 });
    expect(readFileSync(path, 'latin1')).toBe(`${'0'.repeat(364)}\r\n`);
  });
});
