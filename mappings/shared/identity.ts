import type { RunContext } from '#sdk/mapping';

/** What is left of an id without its leading zeros and its letter case, which a spreadsheet or a typist can change. */
export function canonicalId(id: string): string {
  return id
    .trim()
    .replace(/^0+(?=.)/, '')
    .toUpperCase();
}

export function isSameId(first: string, second: string): boolean {
  return canonicalId(first) === canonicalId(second);
}

/** One key for several ids. A slash within an id is escaped, so different ids never give the same key. */
export function joinIds(...ids: readonly string[]): string {
  return ids.map((id) => id.replaceAll('%', '%25').replaceAll('/', '%2F')).join('/');
}

export function splitIds(key: string): string[] {
  return key.split('/').map((id) => id.replaceAll('%2F', '/').replaceAll('%25', '%'));
}

/** Gives the function that finds how an id is spelled among `ids`. If several spellings are there, the exact one wins. */
export function knownSpellings(
  run: Pick<RunContext, 'spill'>,
  ids: Iterable<string>,
): (id: string) => string | undefined {
  const spellings = run.spill<readonly string[]>();
  for (const id of ids) {
    const known = spellings.get(canonicalId(id)) ?? [];
    if (!known.includes(id)) spellings.set(canonicalId(id), [...known, id]);
  }
  return (id) => {
    const known = spellings.get(canonicalId(id));
    return known?.includes(id) ? id : known?.[0];
  };
}
