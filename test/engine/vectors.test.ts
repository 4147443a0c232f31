import { afterEach, expect, test, vi } from 'vitest';
import type { Format, RecordType } from '../../src/format/model/format.js';
import { createRandom } from '../../src/common/values/random.js';
import { LinePrinter } from '../../src/engine/fast/print-lines.js';
import { buildRowTypes } from '../../src/format/tabular/row-types.js';
import { codecOf } from '../../src/record/codec/codec.js';
import { RecordBatch } from '../../src/record/codec/batch.js';
import { openVectors, Vectors } from '../../src/engine/fast/vectors/vectors.js';
import { charsetOf } from '../../src/common/encoding/charset.js';
import { scratchFolder } from '../support/scratch.js';
import { tryWrite } from '../record/files.js';
import { randomLayout } from '../record/random-layout.js';

const CHARACTERS = ['AB1 ', 'Az09 .#/', 'ABCDEFGHabcdefgh ,;"\'=+-@\\\t\0\x7f~é'];
const RECORDS = 40;

afterEach(() => void vi.unstubAllGlobals());

test('a run printed with vectors gives the lines that it gives without them, of bad bytes too', () => {
  const folder = scratchFolder();
  const printer = vi.spyOn(Vectors.prototype, 'printer');
  for (let seed = 0; seed < 80; seed++) {
    const random = createRandom(seed);
    const encoding = random.pick(['cp037', 'cp500', 'latin1'] as const);
    const { layout, draw } = randomLayout(random, {
      computational: true,
      characters: random.pick(CHARACTERS),
    });
    const type: RecordType = { ...layout, role: 'detail' };
    const records = Array.from({ length: RECORDS }, () => ({ values: random.chance(0.1) ? {} : draw() }));
    const { bytes } = tryWrite(records, type, { encoding, framing: 'fixed' }, folder);
    for (let count = 0; count < RECORDS; count++)
      bytes[random.integer(0, bytes.length - 1)] = random.integer(0, 255);

    const run = new RecordBatch(codecOf(type, charsetOf(encoding)));
    for (let index = 0; index <= RECORDS; index++) run.starts[index] = index * run.codec.length;
    run.load(bytes, bytes.length / run.codec.length, true);
    const format: Format = {
      id: 'f',
      title: '',
      provenance: 'provisional',
      encoding,
      framing: 'fixed',
      records: [type],
    };
    const options = { kind: random.pick(['csv', 'jsonl'] as const), raw: random.chance(0.3) };
    const [plain, fast] = [false, true].map((withVectors) => {
      let text = '';
      const types = buildRowTypes(format, { withBytes: false });
      const lines = new LinePrinter(format, types, { ...options, withVectors }, (bytes) => (text += bytes));
      lines.printRun(run, type);
      lines.flush();
      return text;
    });
    expect(plain).not.toBe('');
    expect(fast, `seed ${seed}`).toBe(plain);
  }
  expect(printer.mock.calls.length).toBeGreaterThan(50);
});

test('vectors print ordinary text themselves, and decline a character that their table lacks', () => {
  const vectors = openVectors(100)!;
  const translate = vectors.translator(
    Uint8Array.from({ length: 256 }, (_, unit) => (unit < 0x7f ? unit : 0)),
  );
  const field = { offset: 1, length: 20, isDigits: false };
  const print = vectors.printer([Buffer.from('<'), field, Buffer.from('>')], /[A-Z]/);
  const printed = (record: string) => {
    translate(Buffer.from(record, 'latin1'), 0, record.length);
    const end = print(vectors.shift, 0);
    return end < 0 ? undefined : vectors.output.toString('latin1', 0, end);
  };
  expect(printed('éOne thousand oaks   é')).toBe('<One thousand oaks>');
  expect(printed('é                    é')).toBe('<>');
  expect(printed('éOne thousand oaks  éé')).toBeUndefined();
  expect(printed('é=ne thousand oaks   é')).toBeUndefined();
  expect(printed('é                Oaksé')).toBeUndefined();
  expect(printed('éOne             oaksé')).toBe('<One             oaks>');
});

test('a machine without WebAssembly has no vectors', () => {
  vi.stubGlobal('WebAssembly', undefined);
  expect(openVectors(100)).toBeUndefined();
});
