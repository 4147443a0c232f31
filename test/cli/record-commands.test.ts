import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { EBCDIC_PAGES } from '../../src/common/encoding/code-pages.js';
import { transcodeFile, type TranscodeOptions } from '../../src/record/file/transcode/whole-file.js';
import { crossdock } from '../support/cli.js';
import { findProgram } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, hex, layoutOf, MAINFRAME, write } from '../record/files.js';

const iconv = findProgram('iconv');

function transcoded(content: Buffer, options: TranscodeOptions) {
  const path = fileOf(content);
  transcodeFile(path, `${path}.out`, options);
  return readFileSync(`${path}.out`);
}

describe('transcode', () => {
  test.skipIf(!iconv).each([...EBCDIC_PAGES, 'latin1', 'windows-1252'])('%s is as iconv has it', (page) => {
    const holes = page === 'windows-1252' ? [0x81, 0x8d, 0x8f, 0x90, 0x9d] : [];
    const bytes = Buffer.from([...Array(256).keys()].filter((byte) => !holes.includes(byte)));
    const text = execFileSync(iconv!, ['-f', page.replace('cp', 'IBM'), '-t', 'UTF-8'], { input: bytes });
    expect(transcoded(bytes, { from: page, to: 'utf8' })).toEqual(text);
    expect(transcoded(text, { from: 'utf8', to: page })).toEqual(bytes);
  });

  test('no character is cut between chunks', () => {
    const text = 'a😀é€'.repeat(70_000);
    const utf16 = Buffer.from(`\ufeff${text}`, 'utf16le');
    expect(transcoded(Buffer.from(text), { from: 'utf8', to: 'utf16' }).equals(utf16)).toBe(true);
    expect(transcoded(utf16.swap16(), { from: 'utf16', to: 'utf8' }).equals(Buffer.from(text))).toBe(true);
  });

  test('0x15 becomes LF only when asked', () => {
    expect(() => transcoded(hex('C115'), { from: 'cp037', to: 'ascii' })).toThrow(/byte 2.*--swap-lf-nl/);
    expect(transcoded(hex('C115'), { from: 'cp037', to: 'ascii', swapLineEnds: true }).toString()).toBe(
      'A\n',
    );
    expect(transcoded(Buffer.from('A\n'), { from: 'utf8', to: 'cp037', swapLineEnds: true })).toEqual(
      hex('C115'),
    );
  });

  test('a character that cannot be recoded is named by its place, and leaves no file', () => {
    const folder = scratchFolder();
    fileOf('éa€', folder);
    const { status, stderr } = crossdock(
      folder,
      ...'transcode data --from utf8 --to cp037 -o out'.split(' '),
    );
    expect([status, stderr]).toEqual([
      1,
      'crossdock: data: at byte 4, the character does not exist in cp037\n',
    ]);
    expect(readdirSync(folder)).toEqual(['data']);
  });

  test('with a layout, packed and binary fields and descriptor words are left alone', () => {
    const folder = scratchFolder();
    writeFileSync(
      join(folder, 'r.cpy'),
      '01 R. 05 N PIC 9(4) COMP. 05 T OCCURS 0 TO 3 DEPENDING ON N. 10 X PIC X. 10 P PIC S9(3) COMP-3. 05 Z PIC S99.',
    );
    fileOf(hex('000B0000 0001 C1 405D F1C0'), folder);
    const run = () =>
      crossdock(folder, ...'transcode data --from cp273 --to latin1 --copybook r.cpy -o out'.split(' '));
    expect(run().output).toBe('');
    expect(readFileSync(join(folder, 'out'))).toEqual(hex('000B0000 0001 41 405D 317B'));
    fileOf(hex('000B0000 0001 C1 C1C1 F1C0'), folder);
    expect(run()).toMatchObject({
      status: 1,
      stderr: expect.stringContaining('record 1: P: expected a packed number'),
    });
  });
});

describe('detect', () => {
  const detect = (folder: string): unknown =>
    JSON.parse(crossdock(folder, 'detect', 'data', '--json').stdout);

  test('names the format of a file', () => {
    const folder = scratchFolder();
    crossdock(folder, ...'sample dor.setoff --records 20 -o data'.split(' '));
    expect(detect(folder)).toMatchObject({
      ...MAINFRAME,
      recordLength: 110,
      records: 20,
      formats: expect.arrayContaining(['dor.setoff']),
    });
  });

  test('finds the length of unknown records, though packed bytes look like line ends', () => {
    const folder = scratchFolder();
    const layout = layoutOf('05 N PIC 9(6). 05 T PIC X(12). 05 P PIC S9(9) COMP-3.');
    const rows = Array.from({ length: 120 }, (_, index) => ({
      N: BigInt(index * 7919),
      T: 'ABCDEFGH'.slice(index % 7),
      P: BigInt(index * 250),
    }));
    fileOf(write(rows, layout, MAINFRAME), folder);
    expect(detect(folder)).toMatchObject({ ...MAINFRAME, recordLength: 23, records: 120, formats: [] });
  });

  test('hints at the page whose brackets a file has', () => {
    const folder = scratchFolder();
    fileOf(hex('C1ADF1BD15 C215'), folder);
    expect(crossdock(folder, 'detect', 'data').stdout).toMatch(
      /framing: +nl\nrecord length: 1 to 4\n.*--encoding cp1047/s,
    );
  });
});
