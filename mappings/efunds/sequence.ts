import { z } from 'zod';
import { setting } from '#sdk/mapping';

const LAST_SEQUENCE = 999_999;

export const sequenceSetting = setting.count().pipe(z.int().min(1).max(LAST_SEQUENCE));

export function sequenceAfter(sequence: number): number {
  return (sequence % LAST_SEQUENCE) + 1;
}

/** How many files on from `last` this one is: 1 for the next, and 0 or less for one that has had its turn. */
export function filesAhead(last: number, sequence: number): number {
  const ahead = (sequence - last + LAST_SEQUENCE) % LAST_SEQUENCE;
  return ahead > LAST_SEQUENCE / 2 ? ahead - LAST_SEQUENCE : ahead;
}
