import { indexes } from '../../../record/fields/field.js';

/* The data that program.wat follows. Its offsets are those that are written here. */

export const VECTOR = 16;
const ASCII = 128;
/** The program always reads this many rows. */
const LEAST_ROWS = 6;
const STEP = {
  bytes: 0,
  lowest: 16,
  highest: 32,
  byteCount: 48,
  offset: 52,
  columns: 56,
  at: 60,
  blanks: 64,
  size: 80,
};

/** A field that is printed as it stands, without its trailing blanks. */
export interface TextField {
  readonly offset: number;
  readonly length: number;
  /** It must be all digits, or all blank. Such a field must fit in one vector. */
  readonly isDigits: boolean;
}

/** Part of a line: bytes as they are, and fields. */
export type Stretch = readonly (Uint8Array | TextField)[];

const NO_BYTES: Uint8Array = Uint8Array.of();
const NO_FIELD: TextField = { offset: 0, length: 0, isDigits: false };

/** The rows of a table that have an entry, and those with a capital, a digit or the blank first. */
export function translationRows(table: Uint8Array): Buffer {
  const rank = (entries: Uint8Array): number =>
    /[ 0-9A-Z]/.test(String.fromCharCode(...entries)) ? 2 : Number(entries.some(Boolean));
  const rows = indexes(table.length / VECTOR)
    .map((row) => ({ first: row * VECTOR, entries: table.subarray(row * VECTOR, (row + 1) * VECTOR) }))
    .sort((one, other) => rank(other.entries) - rank(one.entries))
    .filter(({ entries }, index) => index < LEAST_ROWS || rank(entries) > 0);
  return Buffer.concat(rows.flatMap(({ first, entries }) => [entries, Buffer.alloc(VECTOR, first)]));
}

/** 1 for each ASCII code that does not match. */
export function mismatches(allowed: RegExp): Uint8Array {
  return Uint8Array.from({ length: ASCII }, (_, code) => Number(!allowed.test(String.fromCharCode(code))));
}

/** A step takes up to a vector of bytes, and then up to a vector of a field. */
export function printingSteps(stretch: Stretch): Buffer {
  const steps: Buffer[] = [];
  let waiting = NO_BYTES;
  for (const part of stretch) {
    if (part instanceof Uint8Array) {
      waiting = Buffer.concat([waiting, part]);
      for (; waiting.length > VECTOR; waiting = waiting.subarray(VECTOR))
        steps.push(step(waiting.subarray(0, VECTOR), NO_FIELD, 0));
    } else
      for (let at = 0; at < part.length; at += VECTOR, waiting = NO_BYTES)
        steps.push(step(waiting, part, at));
  }
  if (waiting.length > 0) steps.push(step(waiting, NO_FIELD, 0));
  return Buffer.concat(steps);
}

function step(bytes: Uint8Array, field: TextField, at: number): Buffer {
  const plan = Buffer.alloc(STEP.size);
  const columns = Math.min(VECTOR, field.length - at);
  const [lowest, highest] = field.isDigits ? ['0', '9'] : [1, ASCII - 1];
  plan.set(bytes, STEP.bytes);
  // Beyond the field, any character will do.
  plan.fill(ASCII - 1, STEP.highest, STEP.highest + VECTOR);
  plan.fill(lowest, STEP.lowest, STEP.lowest + columns);
  plan.fill(highest, STEP.highest, STEP.highest + columns);
  plan.fill(' ', STEP.blanks, STEP.blanks + VECTOR);
  plan.writeInt32LE(bytes.length, STEP.byteCount);
  plan.writeInt32LE(field.offset, STEP.offset);
  plan.writeInt32LE(2 ** columns - 1, STEP.columns);
  plan.writeInt32LE(at, STEP.at);
  return plan;
}
