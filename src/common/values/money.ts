/** Exact decimals. A value is a bigint of minor units: `1234n` at a scale of two places is 12.34. */

/** A JavaScript number holds this many digits exactly. */
export const EXACT_DIGITS = 15;

/** Minor units as decimal text. A negative scale, as of `PIC 99PP`, adds zeros. */
export function formatDecimal(units: bigint, scale: number): string {
  if (scale <= 0) return (scale === 0 ? units : units * 10n ** BigInt(-scale)).toString();
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  return `${units < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
}

export function formatCents(cents: bigint): string {
  return formatDecimal(cents, 2);
}

/** The minor units of plain decimal text, or `undefined` if it is anything else or has more places than `scale`. */
export function parseDecimal(text: string, scale: number): bigint | undefined {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  return whole === undefined || fraction.length > scale
    ? undefined
    : BigInt(whole + fraction.padEnd(scale, '0'));
}
