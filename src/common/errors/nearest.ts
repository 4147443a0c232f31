import { closest, distance } from 'fastest-levenshtein';

/** Ends a message about an unknown name with the name that was probably meant, or else with the choices. */
export function didYouMean(name: string, known: readonly string[]): string {
  if (known.length === 0) return '';
  const nearest = closest(name, known);
  const isClose = distance(name.toLowerCase(), nearest.toLowerCase()) <= Math.max(2, name.length / 3);
  return isClose ? `; did you mean ${nearest}?` : `; the choices are ${known.join(', ')}`;
}
