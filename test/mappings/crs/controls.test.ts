import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { crsCash } from '../../../mappings/crs/formats/cash.js';
import { crsExpungements } from '../../../mappings/crs/formats/expungements.js';
import { crsRecoupmentRequests } from '../../../mappings/crs/formats/recoupment-requests.js';
import { crsRecoupments } from '../../../mappings/crs/formats/recoupments.js';
import { crsReferrals } from '../../../mappings/crs/formats/referrals.js';
import { Findings } from '../../../src/common/errors/findings.js';
import type { Format } from '../../../src/format/model/format.js';
import { readFormat } from '../../../src/format/validate/reader.js';
import { checkFile } from '../../../src/tools/check.js';
import { writeRecords } from '../../../src/tools/records.js';
import { scratchFolder } from '../../support/scratch.js';
import { fileOf, line } from './records.js';

const cashHeader = (count: string, total: string) => line(141, { 1: '030226CR001', 12: count, 17: total });
const cashLine = (typeAndFlag: string, amount: string) =>
  line(141, { 1: '00001001', 87: typeAndFlag, 91: amount, 115: '00000' });

/** A field of a control record: its column, a wrong value, and the two figures that the finding must show. */
type Imbalance = [column: number, wrong: string, stated: string, computed: string];

interface Example {
  format: Format;
  lines: string[];
  controlAt: number;
  imbalances: Imbalance[];
}

const EXAMPLES: Example[] = [
  {
    format: crsReferrals,
    lines: [
      line(958, { 1: 'R', 233: '00012345' }),
      line(958, { 1: 'T', 233: 'ANY TEXT' }),
      line(958, { 1: 'R', 233: '00000100' }),
      line(958, { 1: 'S20260302', 10: '0000003', 17: '0000012445' }),
    ],
    controlAt: 3,
    imbalances: [
      [10, '0000017', '17', '3'],
      [17, '0000012446', '124.46', '124.45'],
    ],
  },
  {
    format: crsRecoupments,
    lines: [
      line(268, { 1: 'R', 67: '01000001000', 78: '02000000505' }),
      line(268, { 1: 'C', 67: '01000000250', 78: '02000000025' }),
      line(268, { 1: 'R', 67: '01000002000' }),
      line(268, { 1: 'S20260302', 10: '0000000027E', 21: '0000000350E', 32: '0000003' }),
    ],
    controlAt: 3,
    imbalances: [
      [10, '00000000250', '2.50', '2.75'],
      [21, '00000003000', '30.00', '35.05'],
      [32, '0000017', '17', '3'],
    ],
  },
  {
    format: crsExpungements,
    lines: [
      line(94, { 1: 'HD', 13: '20260302' }),
      line(94, { 1: 'DT', 71: '00000000', 79: '000105{' }),
      line(94, { 1: 'DT', 71: '00000000', 79: '000000A' }),
      line(94, { 1: 'TR', 29: '000002', 35: '00000001051' }),
    ],
    controlAt: 3,
    imbalances: [
      [29, '000017', '17', '2'],
      [35, '00000001050', '10.50', '10.51'],
    ],
  },
  {
    format: crsRecoupmentRequests,
    lines: [
      ...[...'ACCDDDR'].map((type) => line(132, { 1: type })),
      line(132, { 1: 'S20260302', 10: '0000007', 17: '0000001', 24: '0000002', 31: '0000003' }),
    ],
    controlAt: 7,
    imbalances: [
      [10, '0000017', '17', '7'],
      [17, '0000017', '17', '1'],
      [24, '0000017', '17', '2'],
      [31, '0000017', '17', '3'],
    ],
  },
  {
    format: crsCash,
    lines: [
      cashHeader('00001', '0000000010000'),
      cashLine('PMT ', '00000010000'),
      cashHeader('00002', '0000000002501'),
      cashLine('REVX', '00000002500'),
      cashLine('NSFX', '00000000001'),
    ],
    controlAt: 2,
    imbalances: [
      [12, '00017', '17', '2'],
      [17, '0000000012501', '125.01', '25.01'],
    ],
  },
];

describe.each(EXAMPLES)('the controls of $format.id', ({ format, lines, controlAt, imbalances }) => {
  const control = lines[controlAt]!;

  it('pass a file that balances', () => {
    expect(checkFile(format, fileOf(lines))).toMatchObject({ status: 'ok', findings: [] });
  });

  it.each(imbalances)('show both figures when column %i is wrong', (column, wrong, stated, computed) => {
    const changed = lines.with(controlAt, line(control.length, { 1: control, [column]: wrong }));
    const { status, findings } = checkFile(format, fileOf(changed));
    expect([status, findings.length]).toEqual(['held', 1]);
    const cause = findings[0]!.message.split(': ').slice(1).join(' ');
    expect(cause.match(/\d+(\.\d+)?/g)).toEqual(expect.arrayContaining([stated, computed]));
  });

  it('are computed on writing', () => {
    const wrong = Object.fromEntries(imbalances.map(([column, value]) => [column, value]));
    const input = fileOf(lines.with(controlAt, line(control.length, { 1: control, ...wrong })));
    const read = readFormat(format, input, { findings: new Findings() }).records();
    const path = join(scratchFolder(), 'output.txt');
    writeRecords(
      format,
      { path },
      Array.from(read, ({ type, values }) => ({ type: type.name, values })),
    );
    expect(readFileSync(path, 'latin1').split('\r\n')).toEqual([...lines, '']);
  });

  it('hold a file that lacks its control records', () => {
    const details = lines.filter((text) => !/^(S|TR|030226CR)/.test(text));
    expect(checkFile(format, fileOf(details)).status).toBe('held');
  });
});

describe('a cash batch', () => {
  it.each([
    [999, 'ok'],
    [1000, 'held'],
  ])('of %i lines is %s', (count, status) => {
    const header = cashHeader(String(count).padStart(5, '0'), String(count).padStart(13, '0'));
    const lines = Array.from({ length: count }, () => cashLine('PMT ', '00000000001'));
    expect(checkFile(crsCash, fileOf([header, ...lines])).status).toBe(status);
  });

  it('of mixed signs states the size of its net', () => {
    const lines = [
      cashHeader('00002', '0000000000300'),
      cashLine('ADJ ', '00000000200'),
      cashLine('ADJX', '00000000500'),
    ];
    expect(checkFile(crsCash, fileOf(lines)).status).toBe('ok');
  });
});
