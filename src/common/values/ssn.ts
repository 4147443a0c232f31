/**
 * The number of a valid SSN: nine digits, with an area other than 000, 666 and 900-999, a group other than 00 and a
 * serial other than 0000. For anything else it gives -1.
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
