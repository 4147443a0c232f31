import { indexes } from '../../fields/field.js';

/* WebAssembly text for work on sixteen bytes at a time. Nothing from a layout enters it but numbers. */

export const VECTOR = 16;
const BLANK = 0x20;

/** A field that is printed as it stands, without its trailing blanks. */
export interface TextField {
  readonly offset: number;
  readonly length: number;
  /** It must be all digits, or all blank. */
  readonly isDigits: boolean;
}

/** Part of a line: bytes as they are, and fields. */
export type Stretch = readonly (Uint8Array | TextField)[];

/**
 * `run(at, end)` replaces each byte in that range with its entry in the table. A vector can be looked up in only
 * sixteen entries at once, so the rows take turns, and those without a capital, a digit or the blank come last.
 */
export function translating(table: Uint8Array): string {
  const rows = indexes(table.length / VECTOR)
    .map((row) => ({ first: row * VECTOR, entries: table.subarray(row * VECTOR, (row + 1) * VECTOR) }))
    .filter(({ entries }) => entries.some(Boolean))
    .map(({ first, entries }) => ({
      isUsual: /[ 0-9A-Z]/.test(String.fromCharCode(...entries)),
      lookup: `(local.set $text (v128.or (local.get $text)
        (i8x16.swizzle ${vectorOf(entries)} (v128.xor (local.get $units) ${each(first)}))))`,
    }));
  const lookups = (usual: boolean): string =>
    rows.flatMap(({ isUsual, lookup }) => (isUsual === usual ? lookup : [])).join('\n');
  return program(`(param $at i32) (param $end i32) (local $units v128) (local $text v128)
    (loop $next
      (local.set $units (v128.load (local.get $at)))
      (local.set $text ${each(0)})
      ${lookups(true)}
      (if (i32.eqz (i8x16.all_true (local.get $text))) (then ${lookups(false)}))
      (v128.store (local.get $at) (local.get $text))
      (br_if $next (i32.lt_u (local.tee $at (i32.add (local.get $at) (i32.const ${VECTOR}))) (local.get $end))))`);
}

/**
 * `run(record, out)` prints a stretch of a translated record, and gives where it ended. It gives -1 if a field has a
 * zero, or begins with a character that `first` does not match. It may write up to a vector beyond its end.
 */
export function printing(stretch: Stretch, first: RegExp): string {
  const steps = stretch.map((part) => (part instanceof Uint8Array ? literal(part) : field(part, first)));
  return program(`(param $record i32) (param $out i32) (result i32)
    (local $text v128) (local $filled i32) (local $length i32) (local $first i64) (local $odd i32) (local $faults i32)
    ${steps.join('\n')}
    (select (i32.const -1) (local.get $out) (local.get $faults))`);
}

function literal(bytes: Uint8Array): string {
  const stores = indexes(Math.ceil(bytes.length / 8)).map((index) => {
    const word = bytes
      .subarray(8 * index, 8 * index + 8)
      .reduceRight((sum, byte) => (sum << 8n) | BigInt(byte), 0n);
    return `(i64.store offset=${8 * index} (local.get $out) (i64.const 0x${word.toString(16)}))`;
  });
  return `${stores.join('\n')} ${moveOn(`(i32.const ${bytes.length})`)}`;
}

function field({ offset, length, isDigits }: TextField, first: RegExp): string {
  const isOdd = isDigits
    ? `(i8x16.gt_u (i8x16.sub (local.get $text) ${each(0x30)}) ${each(9)})`
    : `(i8x16.eq (local.get $text) ${each(0)})`;
  const vectors = indexes(Math.ceil(length / VECTOR)).map((index) => {
    const at = index * VECTOR;
    const bitsOf = (test: string): string =>
      `(i32.and (i8x16.bitmask ${test}) (i32.const ${2 ** Math.min(VECTOR, length - at) - 1}))`;
    return `(v128.store offset=${at} (local.get $out) (local.tee $text (v128.load offset=${offset + at} (local.get $record))))
      (local.set $filled ${bitsOf(`(i8x16.ne (local.get $text) ${each(BLANK)})`)})
      (local.set $length
        (select (i32.sub (i32.const ${at + 32}) (i32.clz (local.get $filled))) (local.get $length) (local.get $filled)))
      (local.set $odd (i32.or (local.get $odd) ${bitsOf(isOdd)}))`;
  });
  return `(local.set $length (i32.const 0))
    (local.set $first (i64.load8_u offset=${offset} (local.get $record)))
    (local.set $odd ${lacks(first, '(local.get $first)')})
    ${vectors.join('\n')}
    (local.set $faults (i32.or (local.get $faults) (select (local.get $odd) (i32.const 0) (local.get $length))))
    ${moveOn('(local.get $length)')}`;
}

/** 1 for an ASCII code that does not match, by a bit for each in two words. A shift counts modulo 64. */
function lacks(allowed: RegExp, code: string): string {
  const [low, high] = [0, 64].map((base) => {
    const bits = indexes(64).map((bit) => (allowed.test(String.fromCharCode(base + bit)) ? 0 : 1));
    return `(i64.const 0x${BigInt(`0b${bits.reverse().join('')}`).toString(16)})`;
  });
  const word = `(select ${low} ${high} (i64.lt_u ${code} (i64.const 64)))`;
  return `(i32.and (i32.wrap_i64 (i64.shr_u ${word} ${code})) (i32.const 1))`;
}

function moveOn(count: string): string {
  return `(local.set $out (i32.add (local.get $out) ${count}))`;
}

function vectorOf(bytes: Uint8Array): string {
  return `(v128.const i8x16 ${bytes.join(' ')})`;
}

function each(byte: number): string {
  return `(i8x16.splat (i32.const ${byte}))`;
}

function program(body: string): string {
  return `(module (import "own" "memory" (memory 1)) (func (export "run") ${body}))`;
}
