import { execFileSync } from 'node:child_process';
import { dirname } from 'node:path';
import { gzipSync } from 'node:zlib';
import ExcelJS from 'exceljs';
import { zipSync } from 'fflate';
import * as openpgp from 'openpgp';
import { expect, test } from 'vitest';
import { builtInFormat, checkFile } from '../../src/index.js';
import { runTranscode } from '../../src/tools/convert/transcode.js';
import { detectFile } from '../../src/tools/detect.js';
import { fileOf, hex, layoutOf, read } from './files.js';

const DATA = Buffer.from('0001\n'.repeat(50));
const FORMATS = await Promise.all(['dor.setoff', 'acf801'].map(builtInFormat));

const message = () => openpgp.createMessage({ binary: DATA });
const { privateKey, publicKey } = await openpgp.generateKey({
  userIDs: [{ name: 'Test' }],
  format: 'object',
});

/** The samples in hexadecimal are what the programs of these names made of one line. */
const SAMPLES: [name: RegExp, make: () => unknown][] = [
  [/a zip archive; unpack it/, () => zipSync({ DATA })],
  [/gzip/, () => gzipSync(DATA)],
  [/bzip2/, () => hex('425a6839314159265359ce5bc23d000000c800001060002000219819847c2ee48a70a1219cb7847a')],
  [
    /xz/,
    () =>
      hex(
        'fd377a585a000004e6d6b4460200210116000000742fe5a3010004303030310a00000000541599b920eba8a300011d05b82d80af1fb6f37d010000000004595a',
      ),
  ],
  [/zstd/, () => hex('28b52ffd0458290000303030310a8c782fab')],
  [/tar archive/, () => execFileSync('tar', ['-cf', '-', '-C', dirname(fileOf(DATA)), 'data'])],
  [/PDF/, () => '%PDF-1.4\n1 0 obj\n<< /Type /Catalog >>\nendobj\n%%EOF\n'],
  [/old \.xls/, () => Buffer.concat([hex('D0 CF 11 E0 A1 B1 1A E1')], 512)],
  [/7z/, () => Buffer.concat([hex('37 7A BC AF 27 1C 00 04')], 32)],
  [/xlsx workbook/, () => new ExcelJS.Workbook().addWorksheet('A').workbook.xlsx.writeBuffer()],
  [/OpenPGP.*decrypt/, async () => openpgp.encrypt({ message: await message(), encryptionKeys: publicKey })],
  [
    /OpenPGP/,
    async () => openpgp.encrypt({ message: await message(), encryptionKeys: publicKey, format: 'binary' }),
  ],
  [
    /OpenPGP/,
    async () => openpgp.encrypt({ message: await message(), passwords: ['secret'], format: 'binary' }),
  ],
  [
    /OpenPGP/,
    async () => openpgp.sign({ message: await message(), signingKeys: privateKey, format: 'binary' }),
  ],
];

test.each(SAMPLES)('detect and check name a file that is %s', async (name, make) => {
  const path = fileOf((await make()) as Uint8Array);
  expect(detectFile(path, FORMATS)).toMatchObject({
    encoding: 'binary',
    framing: 'none',
    formats: [],
    hints: [expect.stringMatching(name)],
  });
  expect(checkFile(FORMATS[0]!, { path })).toMatchObject({
    status: 'held',
    findings: [{ code: 'not-records', message: expect.stringMatching(name) }],
  });
});

test('transcode without a layout names a compressed file, whether or not its bytes can be recoded', () => {
  const path = fileOf(gzipSync(DATA));
  const recode = (from: string) => runTranscode(path, `${path}.out`, { from, to: 'utf8' });
  expect(() => recode('ascii')).toThrow(/gzip; unpack it first/);
  expect(recode('cp037')).toEqual([expect.stringMatching(/recoded as text.*gzip; unpack it first/)]);
});

test.each([
  'PK\x03\x04',
  '\x1f\x8b\x08\0',
  '\x28\xb5\x2f\xfd',
  '%PDF-1.4',
  'BZh9',
  '\xc1\x02\x03\xc1\xc1',
  '\xa3\x01',
])('records that begin with the magic number %j are read', (magic) => {
  for (const padding of [' ', '\0', '1']) {
    const record = magic.padEnd(40, padding);
    const bytes = Buffer.from(record.repeat(20), 'latin1');
    const { values } = read(bytes, layoutOf('05 T PIC X(40).'), { encoding: 'latin1', framing: 'fixed' });
    expect(values.map(({ T }) => T)).toEqual(Array(20).fill(record.replace(/ +$/, '')));
  }
});
