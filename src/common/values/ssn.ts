/**
 * The number of a valid SSN: nine digits, with an area other than 000, 666 and 900-999, a group other than 00 and a
 * serial other than 0000. For anything else it returns -1.
 */
export function ssnNumber(ssn: string | null): number {
  if (ssn?.length !== 9) return -1;
  let number = 0;
  for (let at = 0; at < 9; at++) {
    const digit = ssn.charCodeAt(at) ^ 0x30;
    if (digit > 9) return -1;
    number = (number * 10 + digit) | 0;
  }
  const area = (number / 1e6) | 0;
  const group = ((number / 1e4) | 0) % 100;
  return area > 0 && area !== 666 && area < 900 && group > 0 && number % 1e4 > 0 ? number : -1;
}

export function isValidSsn(ssn: string | null): boolean {
  return ssnNumber(ssn) >= 0;
}

const SERIALS = 9_999;
const GROUPS = 99;

/** A valid SSN for a sample. It is counted rather than drawn at random, so no two indexes give the same one. */
export function syntheticSsn(index: number): string {
  const area = 899 - Math.floor(index / (SERIALS * GROUPS));
  const group = (Math.floor(index / SERIALS) % GROUPS) + 1;
  return String(area * 1_000_000 + group * 10_000 + (index % SERIALS) + 1);
}
