import { isUtf8 } from 'node:buffer';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { codePageTable } from '../../record/file/inspect.js';

export interface Cell {
  readonly character: string;
  readonly hex: string;
}

/** Stands for a byte that is no character, or one that cannot be seen or would disturb its neighbours. */
const UNPRINTABLE = '·';

const printable = (character: string | undefined): string =>
  character === undefined || /[\p{C}\p{M}\p{Zl}\p{Zp}\ufffd]/u.test(character) ? UNPRINTABLE : character;

/** The first columns of a record. In Unicode a column is a character, of however many bytes. */
export function cellsOf(record: Uint8Array, encoding: string, most: number): Cell[] {
  const bytes = Buffer.from(record.buffer, record.byteOffset, record.length);
  const read = readerOf(encoding);
  const cells: Cell[] = [];
  for (let at = 0; at < bytes.length && cells.length < most;) {
    const [character, width] = read(bytes.subarray(at, at + 4));
    cells.push({ character: printable(character), hex: bytes.toString('hex', at, at + width).toUpperCase() });
    at += width;
  }
  return cells;
}

type Reader = (ahead: Buffer) => [character: string | undefined, width: number];

function readerOf(name: string): Reader {
  const encoding = encodingNamed(name);
  if (encoding === 'utf8') {
    return (ahead) => {
      const width = [1, 2, 3, 4].find((each) => isUtf8(ahead.subarray(0, each)));
      return width ? [ahead.toString('utf8', 0, width), width] : [undefined, 1];
    };
  }
  if (encoding === 'utf16le' || encoding === 'utf16be') {
    const decoder = new TextDecoder(encoding.replace('utf', 'utf-'), { ignoreBOM: true });
    return (ahead) => {
      const [character = ' '] = decoder.decode(ahead);
      return [character, 2 * character.length];
    };
  }
  const table = codePageTable(encoding);
  return (ahead) => [table[ahead.readUInt8()], 1];
}
