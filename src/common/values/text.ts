/** A count with its noun, such as "1 record" or "3 records". */
export function plural(count: number | bigint, noun: string, nouns = `${noun}s`): string {
  return `${count} ${Number(count) === 1 ? noun : nouns}`;
}
