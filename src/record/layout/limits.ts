/** Far above real use, and low enough that a wrong layout or file is refused at once. */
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
