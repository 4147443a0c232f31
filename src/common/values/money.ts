/** Exact decimal text for a number in units of its last place: `1234n` with two places is `12.34`. */
export function formatDecimal(units: bigint, scale: number): string {
  const digits = (units < 0n ? -units : units).toString().padStart(scale + 1, '0');
  const point = digits.length - scale;
  return `${units < 0n ? '-' : ''}${digits.slice(0, point)}${scale > 0 ? '.' : ''}${digits.slice(point)}`;
}

export function formatCents(cents: bigint): string {
  return formatDecimal(cents, 2);
}

/** The units of plain decimal text, or `undefined` if it is anything else or has more places than `scale`. */
export function parseDecimal(text: string, scale: number): bigint | undefined {
  const [, whole, fraction = ''] = /^(-?\d+)(?:\.(\d+))?$/.exec(text) ?? [];
  return whole === undefined || fraction.length > scale
    ? undefined
    : BigInt(whole + fraction.padEnd(scale, '0'));
}
