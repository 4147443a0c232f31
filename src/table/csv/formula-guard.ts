/** Apostrophes count too, so that text which already begins with the guard comes back as it was. */
const FORMULA = /^'* *[=+\-@\t\r]/;

/** Puts a `'` before text that a spreadsheet would run. */
export function guard(text: string): string {
  return FORMULA.test(text) ? `'${text}` : text;
}

/** Takes the guard off, and also the `="0123"` with which other programs keep leading zeros. */
export function unguard(text: string): string {
  if (text.startsWith("'")) return FORMULA.test(text) ? text.slice(1) : text;
  return /^="([^"]*)"$/.exec(text)?.[1] ?? text;
}
