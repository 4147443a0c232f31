import { LayoutError } from '../../common/errors/errors.js';
import type { FieldValue } from '../../record/fields/field.js';
import type { PlacedField } from '../../record/layout/layout.js';
import { namedMembers, type Slot } from '../../record/layout/structure.js';
import type { Charset } from '../../common/encoding/charset.js';

type Path = PlacedField['path'];

/**
 * A piece of a printed record: text as it stands; a field, which prints nothing if its path leads beyond a table's
 * count; or the counted entries of a table, whose own paths begin at the entry.
 */
export type PrintPart =
  | string
  | { readonly field: Path }
  | { readonly table: Path; readonly entry: readonly PrintPart[]; readonly separator: string };

/** How values are printed. `cell` is the whole truth, and the rest says which of its results need no string. */
export interface PrintStyle {
  /** Gives plain decimal text with every place for a number, and at most eight bytes for each character of text. */
  cell(value: FieldValue, scale: number): string;
  /** `cell` only puts `quote` around ASCII text whose first character matches `first` and whose others match `rest`. */
  readonly first: RegExp;
  readonly rest: RegExp;
  readonly quote: string;
}

const BYTES_PER_CHARACTER = 8;
/** Room for a sign, a point, quotes, implied zeros or a float. */
const BYTES_PER_CELL = 64;

/** The ASCII byte of each unit that can be printed as it is, or 0. */
export function asciiTable(charset: Charset, allowed: RegExp): Uint8Array {
  return Uint8Array.from({ length: 256 }, (_, unit) => {
    const code = charset.codePoint(unit);
    return code < 0x80 && allowed.test(String.fromCharCode(code)) ? code : 0;
  });
}

interface Found {
  readonly slot: Slot;
  /** How far it lies from its first place. */
  readonly shift: number;
  /** The entries that the path goes through. */
  readonly entries: readonly { readonly table: Slot; readonly shift: number; readonly index: number }[];
}

export function follow(path: Path, from: Slot): Found {
  return path.reduce<Found>(
    ({ slot, shift, entries }, step) => {
      if (typeof step === 'number')
        return {
          slot,
          shift: shift + step * slot.size,
          entries: [...entries, { table: slot, shift, index: step }],
        };
      const member = namedMembers(slot).find(({ item }) => item.name === step);
      if (!member) throw new LayoutError(`${slot.item.name} has no member ${step}`);
      return { slot: member, shift, entries };
    },
    { slot: from, shift: 0, entries: [] },
  );
}

export function roomFor(parts: readonly PrintPart[], from: Slot): number {
  return parts.reduce((room, part) => {
    if (typeof part === 'string') return room + Buffer.byteLength(part);
    if ('field' in part)
      return room + follow(part.field, from).slot.size * BYTES_PER_CHARACTER + BYTES_PER_CELL;
    const { slot } = follow(part.table, from);
    return room + (slot.item.occurs?.max ?? 1) * roomFor([part.separator, ...part.entry], slot);
  }, 0);
}
