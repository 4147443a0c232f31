import { closest, distance } from 'fastest-levenshtein';

/** The end of a message about a name that is not known: the one that was probably meant, or the choices. */
export function didYouMean(name: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const nearest = closest(name, known);
  const isClose = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 3);
  return isClose ? `; did you mean ${nearest}?` : `; the choices are ${known.join(', ')}`;
}
