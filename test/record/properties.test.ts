import { expect, test } from 'vitest';
import { createRandom, type Random } from '../../src/common/values/random.js';
import { getCodec } from '../../src/record/codec/codec.js';
import { RecordContext } from '../../src/record/codec/field-set.js';
import { encodeFull } from '../../src/record/codec/unmapped-bytes.js';
import type { FieldRule, Item } from '../../src/record/layout/layout.js';
import { getCharset } from '../../src/common/encoding/charset.js';
import { scratchFolder } from '../support/scratch.js';
import { fileOf, readFile, tryWrite } from './files.js';
import { randomField, randomLayout } from './random-layout.js';

const ASCII = 'ABCxyz019 ,"\'[]';
const ENCODINGS = {
  cp037: `${ASCII}é`,
  cp273: `${ASCII}ä`,
  cp1140: `${ASCII}€`,
  ascii: ASCII,
  'windows-1252': `${ASCII}€é`,
  utf8: `${ASCII}é€😀`,
  utf16: `${ASCII}ਊ😀`,
};

test('whatever is written reads back the same, in every encoding and framing', () => {
  const folder = scratchFolder();
  for (let seed = 0; seed < 200; seed++) {
    const random = createRandom(seed);
    const [encoding, characters] = random.pick(Object.entries(ENCODINGS));
    const framing = random.pick(['fixed', 'fixed', 'lines', 'crlf', 'rdw', 'rdw-le-exclusive', 'bdw']);
    const computational = !encoding.startsWith('utf') && framing !== 'lines' && framing !== 'crlf';
    const { layout, draw } = randomLayout(random, { computational, characters });
    const rows = Array.from({ length: 8 }, draw);
    const written = tryWrite(
      rows.map((values) => ({ values })),
      layout,
      { encoding, framing },
      folder,
    );
    expect(written.problems, `seed ${seed}`).toEqual([]);
    const { records } = readFile(written.path, layout, { encoding, framing });
    expect(records, `seed ${seed}`).toEqual(
      rows.map((values) => ({ values, problems: [], residue: undefined })),
    );
  }
});

test('a valid record, however odd, is written back as the same bytes', () => {
  const folder = scratchFolder();
  const form = { encoding: 'cp037', framing: 'fixed' };
  let residues = 0;
  for (let seed = 0; seed < 100; seed++) {
    const random = createRandom(seed);
    const { layout, draw } = randomLayout(random, { computational: true, characters: ASCII });
    const codec = getCodec(layout, getCharset('cp037'));
    const damaged = Array.from({ length: 20 }, () => {
      const units = encodeFull(codec, draw()) as Buffer;
      for (let count = 0; count < 2; count++)
        units[random.integer(0, units.length - 1)] = random.pick([0x00, 0x0d, 0x1f, 0x40, 0xd0, 0xf0, 0xf1]);
      return units;
    });
    const { records } = readFile(fileOf(Buffer.concat(damaged), folder), layout, form);
    const isValid = (_: unknown, index: number) =>
      records[index]!.problems.every(({ severity }) => severity !== 'error');
    residues += records.filter(isValid).filter(({ residue }) => residue).length;
    expect(
      tryWrite(records.filter(isValid), layout, form, folder).bytes.toString('hex'),
      `seed ${seed}`,
    ).toBe(Buffer.concat(damaged.filter(isValid)).toString('hex'));
  }
  expect(residues).toBeGreaterThan(100);
});

const RULED: readonly (readonly [picture: string, FieldRule, example: string | bigint])[] = [
  ['X(8)', { date: 'yyyyMMdd', orZeros: true }, '20240229'],
  ['X(10)', { date: 'MM/dd/yyyy' }, '02/28/2023'],
  ['9(5)', { date: 'yyDDD' }, 23365n],
  ['X(6)', { date: 'HHmmss' }, '235959'],
  ['X(9)', { ssn: true }, '665010001'],
  ['9(9)', { ssn: true }, 100010001n],
  ['X(2)', { oneOf: ['A', 'B1', '01'] }, 'B1'],
  ['X(2)', { oneOf: Array.from({ length: 50 }, (_, code) => String(code)) }, '19'],
  ['99', { oneOf: ['1', '02', '10'] }, 1n],
  ['X(14)', { characters: 'AB0', called: 'some' }, 'AB0'],
  ['X(3)', { leftJustified: true }, 'A'],
  ['S9(3)V9', { min: -10n, max: 500n }, 500n],
  ['X(3)', { pattern: 'A\\d+', called: 'a code' }, 'A1'],
];

function ruledField(random: Random) {
  const [picture, rule, example] = random.pick(RULED);
  const item: Item = { name: 'F', picture, rules: random.chance(0.5) ? [rule] : [{ required: true }, rule] };
  return { item, draw: () => (random.chance(0.1) ? null : example) };
}

test('generated code agrees with the slow path, on bad bytes and bad values too', () => {
  let withIssues = 0;
  for (let seed = 0; seed < 400; seed++) {
    const random = createRandom(seed);
    const charset = getCharset(random.pick(['cp037', 'ascii', 'utf8']));
    const { item, draw } =
      seed % 2
        ? ruledField(random)
        : randomField(random, 'F', { computational: !charset.wide, characters: ASCII });
    const codec = getCodec({ name: 'R', items: [item] }, charset);
    const field = codec.fields.get(codec.structure.fields[0]!);
    const blank = () => charset.allocate(codec.length).fill(charset.blank);
    for (let round = 0; round < 60; round++) {
      const value = random.chance(0.8)
        ? draw()
        : random.pick([-1n, 10n ** BigInt(random.integer(0, 20)), '12A', '€', ' 1', 1.5]);
      const [fast, slow, units, slowUnits] = [new RecordContext(), new RecordContext(), blank(), blank()];
      codec.encode(units, 0, fast, { F: value });
      if (field.write(slowUnits, 0, value, slow)) field.check(slowUnits, 0, slow);
      expect([fast.issues, units.join()], `seed ${seed}`).toEqual([slow.issues, slowUnits.join()]);

      units[random.integer(0, units.length - 1)] = random.chance(0.3)
        ? random.integer(0, 255)
        : charset.unit(random.pick([...'0012369 A{}+-.']));
      const [fastCheck, slowCheck] = [new RecordContext(), new RecordContext()];
      codec.check(units, 0, fastCheck);
      field.check(units, 0, slowCheck);
      expect([fastCheck.issues, codec.lazyRecord(units, 0, false).F], `seed ${seed}`).toEqual([
        slowCheck.issues,
        field.codec.read(units, 0).value,
      ]);
      if (slowCheck.issues) withIssues++;
    }
  }
  expect(withIssues).toBeGreaterThan(5000);
});
