const ISSUABLE = /^(?!000|666|9)\d{3}(?!00)\d\d(?!0000)\d{4}$/;

/** Nine digits, with an area other than 000, 666 and 900-999, a group other than 00 and a serial other than 0000. */
export function isValidSsn(ssn: string): boolean {
  return ISSUABLE.test(ssn);
}
