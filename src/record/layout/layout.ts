/** The model that a copybook, a YAML layout and a built-in format all come down to. */
export interface RecordLayout {
  readonly name: string;
  readonly items: readonly Item[];
  /** Trailing blanks are not written. For delimited records whose last field is free text. */
  readonly trimmed?: boolean;
  /** Blanks beyond the layout's end give a warning. Without this, a longer record is always an error. */
  readonly toleratesPadding?: boolean;
}

/** A COBOL data item: a field if it has a picture or a floating usage, a group if it has items. */
export interface Item {
  /** `FILLER` where it has none. */
  readonly name: string;
  readonly picture?: string;
  readonly items?: readonly Item[];
  readonly usage?: Usage;
  /** How COMP-1 and COMP-2 are stored; by default, in IBM's hexadecimal form. */
  readonly floatFormat?: FloatFormat;
  /** A binary or IEEE field has its low byte first, as on x86. */
  readonly littleEndian?: boolean;
  readonly sign?: { readonly position: 'leading' | 'trailing'; readonly separate: boolean };
  readonly justified?: boolean;
  readonly blankWhenZero?: boolean;
  readonly sync?: boolean;
  readonly occurs?: { readonly min: number; readonly max: number; readonly dependingOn?: string };
  readonly redefines?: string;
  /** FILLER that only makes up a length. At the end of a variable record it is left out while it is blank. */
  readonly slack?: boolean;
  /** A DISPLAY number may stand at the left of its field, with blanks or low-values after it. It is read with a warning. */
  readonly looseNumber?: boolean;
  /** The digits are a code and not a quantity, so the value is text and keeps its leading zeros. */
  readonly identifier?: boolean;
  /** If a table's cell has fewer digits than this, a spreadsheet has dropped its leading zeros, and they are restored. */
  readonly zeroFilledTo?: number;
  /** Written when no value is given. Without it, a field that is not given is blank. */
  readonly initial?: string | bigint;
  readonly rules?: readonly FieldRule[];
  /** Masked wherever it is shown. In a layout that marks no field, every field is masked. */
  readonly personal?: boolean;
  /** Other headings under which a table may give this field. */
  readonly headings?: readonly string[];
  readonly description?: string;
}

export type Usage = 'display' | 'binary' | 'native-binary' | 'packed' | 'float' | 'double';

export type FloatFormat = 'ibm' | 'ieee';

/** What a field must hold beyond its picture. A blank field passes every test but `required`. */
export type FieldTest =
  | { readonly required: true }
  | { readonly oneOf: readonly string[] }
  /** In the minor units of the field's value: cents for an amount. */
  | { readonly min?: bigint; readonly max?: bigint }
  /** Every character is one of these; `called` names them in the finding, as in "letters and blanks". */
  | { readonly characters: string; readonly called: string }
  | { readonly leftJustified: true }
  /** A real date or time in this pattern, made of `yyyy yy MM dd DDD HH mm ss` and punctuation. */
  | { readonly date: string; readonly orZeros?: boolean }
  /** A regular expression that the whole value matches. */
  | { readonly pattern: string; readonly called: string }
  /** A Social Security number that could have been issued. */
  | { readonly ssn: true };

export type FieldRule = FieldTest & {
  readonly severity?: 'error' | 'warning';
  /** The partner's own code for this edit, in place of ours. */
  readonly code?: string;
};

/**
 * Text and identifiers are strings, without their trailing blanks. A number is a `bigint` in units of its
 * last decimal place, so 12.34 in `9(5)V99` is `1234n`, and `null` when blank. Only COMP-1 and COMP-2 give
 * a `number`. A group is an object and an OCCURS item is an array.
 */
export type Value = string | bigint | number | null | Values | readonly Value[];

/** As in COBOL, a member of a group can also be named without its group, where that name is unique. */
export interface Values {
  readonly [name: string]: Value | undefined;
}

/** A field with its place in the record. This is the flat view of the `Slot` tree: each array entry has its own fields. */
export interface PlacedField {
  readonly item: Item;
  /** Names and zero-based array indexes, from the record down to the field. */
  readonly path: readonly (string | number)[];
  /** The first column, counted from 1, with every array at full size. */
  readonly start: number;
  readonly length: number;
  readonly kind: 'text' | 'identifier' | 'number' | 'float';
  /** Decimal places of a number. */
  readonly scale: number;
  /** Digits that a number or an identifier can hold. */
  readonly digits: number;
  readonly signed: boolean;
  /** It lies in a redefinition, so its bytes need not be valid. */
  readonly isRedefinition: boolean;
}

/** The rule that makes a field a date, if it has one. */
export function findDateRule({
  rules,
}: Item): { readonly date: string; readonly orZeros?: boolean } | undefined {
  return rules?.find((rule) => 'date' in rule);
}

/** These limits are far above real use, and low enough that a wrong layout or file is refused at once. */
export const LIMITS = {
  /** Columns in a record, with every array at full size, and bytes in a line. */
  recordLength: 4 * 2 ** 20,
  /** Fields in a record, counting each entry of each array. */
  fields: 250_000,
  /** Items declared in one layout. */
  items: 20_000,
  /** Groups within groups. COBOL's level numbers allow no more. */
  nesting: 49,
  /** Digits in a number. */
  digits: 38,
  /** Characters in a copybook. */
  copybookLength: 8 * 2 ** 20,
} as const;
