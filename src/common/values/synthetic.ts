const SERIALS = 9_999;
const GROUPS = 99;

/** An SSN of valid form, counted out and not drawn, so that no two indexes give the same one. */
export function syntheticSsn(index: number): string {
  const area = 899 - Math.floor(index / (SERIALS * GROUPS));
  const group = (Math.floor(index / SERIALS) % GROUPS) + 1;
  return String(area * 1_000_000 + group * 10_000 + (index % SERIALS) + 1);
}
