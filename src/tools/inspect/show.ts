import { isUtf8 } from 'node:buffer';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { codePageTable, inspectRecord } from '../../record/file/inspect.js';
import type { Issue } from '../../common/errors/findings.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import type { PlacedField, RecordLayout } from '../../record/layout/layout.js';
import { isFiller } from '../../record/layout/structure.js';
import { describePicture, formatValue, subscriptedName } from './fields.js';
import { buildMask, NO_MASK, type Mask } from './mask.js';
import type { RecordLocation } from './record-index.js';

/** Stands in for the layout of a record that has none, to get at its bytes. */
const ANY_RECORD: RecordLayout = { name: 'record', items: [{ name: 'FILLER', picture: 'X' }] };

/** Stands for a byte that is no character, or one that cannot be seen or would disturb its neighbours. */
const UNPRINTABLE = '·';

interface Cell {
  readonly character: string;
  readonly hex: string;
}

interface ShownField {
  readonly name: string;
  readonly start: number;
  readonly length: number;
  readonly picture: string;
  readonly masked: boolean;
  readonly value: string | null;
}

export interface ShownRecord {
  readonly number: number;
  readonly type: string | null;
  readonly offset: number;
  readonly length: number;
  /** One for each column; `null` where it is masked. */
  readonly cells: (Cell | null)[];
  readonly fields: ShownField[];
  readonly problems: Issue[];
  readonly masking: Mask['masking'];
}

interface ShowOptions {
  readonly number: number;
  /** How many columns to show, with the fields that begin in them. */
  readonly columns: number;
  readonly revealed: boolean;
  /** See `buildMask`. */
  readonly knownBadFields?: readonly (string | null)[];
}

/** Masked data is left out here, in the thread that read it, so that no later mistake can show it. */
export function showRecord(
  path: string,
  form: PhysicalFormat,
  location: RecordLocation,
  { number, columns, revealed, knownBadFields }: ShowOptions,
): ShownRecord {
  const { type, offset, length } = location;
  const read = inspectRecord(path, location, type ?? ANY_RECORD, form);
  const { fields, problems } = type ? read : { fields: [], problems: [] };
  const mask = revealed ? NO_MASK : buildMask(type, { length, fields, issues: problems, knownBadFields });

  function showField(field: PlacedField): ShownField {
    const ownColumns = Array.from({ length: field.length }, (_, index) => field.start - 1 + index);
    const masked = !ownColumns.every(mask.shows);
    return {
      name: subscriptedName(field),
      start: field.start,
      length: field.length,
      picture: describePicture(field),
      masked,
      value: masked || isFiller(field.item) ? null : formatValue(read.values, field),
    };
  }

  return {
    number,
    type: type?.name ?? null,
    offset,
    length,
    cells: splitCells(read.bytes, form.encoding, columns).map((cell, column) =>
      mask.shows(column) ? cell : null,
    ),
    fields: fields.filter(({ start }) => start <= columns).map(showField),
    problems: [...problems],
    masking: mask.masking,
  };
}

/** The first columns of a record. In Unicode a column is a character, of however many bytes. */
function splitCells(record: Uint8Array, encoding: string, most: number): Cell[] {
  const bytes = Buffer.from(record.buffer, record.byteOffset, record.length);
  const read = characterReader(encoding);
  const cells: Cell[] = [];
  for (let at = 0; at < bytes.length && cells.length < most;) {
    const [character, width] = read(bytes.subarray(at, at + 4));
    cells.push({ character: printable(character), hex: bytes.toString('hex', at, at + width).toUpperCase() });
    at += width;
  }
  return cells;
}

type CharacterReader = (ahead: Buffer) => [character: string | undefined, width: number];

function characterReader(name: string): CharacterReader {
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

function printable(character: string | undefined): string {
  return character === undefined || /[\p{C}\p{M}\p{Zl}\p{Zp}\ufffd]/u.test(character)
    ? UNPRINTABLE
    : character;
}
