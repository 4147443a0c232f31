import { z } from 'zod';
import { addDays, column, isRealDay } from '#sdk/format';
import { rejected, type Collection, type Outcome, type State } from '#sdk/mapping';

/** When a system wrote a record, as text that sorts in order of time. */
type Stamp = string | null | undefined;

/** A missing stamp is not older, nor is an equal one. A day equals every time on that day. */
export function isOlder(stamp: Stamp, than: Stamp): boolean {
  if (!stamp || !than) return false;
  const length = Math.min(stamp.length, than.length);
  return stamp.slice(0, length) < than.slice(0, length);
}

export function newest(first: Stamp, second: Stamp): string | undefined {
  if (!first || !second) return first || second || undefined;
  return second > first ? second : first;
}

/** The day with which a stamp begins, as `yyyy-MM-dd`. */
export function readStampDay(stamp: string): string {
  return stamp.replace(/^(\d{4})-?(\d\d)-?(\d\d).*/, '$1-$2-$3');
}

/** Gives the function that drops a stamp from after tomorrow. Were one kept, every true record would seem old. */
export function dropFutureStamps(now: string): (stamp: Stamp) => string | undefined {
  const tomorrow = addDays(now.slice(0, 10), 1);
  return (stamp) => (stamp && readStampDay(stamp) <= tomorrow ? stamp : undefined);
}

/** The newest stamp seen for each debt or person, whatever became of the record that had it. */
export class NewestStamps {
  private readonly stamps: Collection<string>;

  constructor(state: State, collection: string) {
    this.stamps = state.collection(collection);
  }

  isStale(key: string, stamp: Stamp): boolean {
    return !!stamp && isOlder(stamp, this.stamps.get(key));
  }

  see(key: string, stamp: Stamp): void {
    if (stamp && stamp > (this.stamps.get(key) ?? '')) this.stamps.set(key, stamp);
  }
}

export function stale(field?: string): Outcome {
  return rejected('stale-extract', field, 'is older than a record that has already been processed');
}

/** A table has no stamps, so a column or a setting may say of which day it is true. */
export const asOfColumn = {
  asOf: column.date({
    optional: true,
    headings: ['As of date', 'Extract date'],
    description: 'The day of which the row is true',
  }),
};

export const asOfSetting = {
  asOf: z
    .string()
    .refine((day) => /^\d{4}-\d\d-\d\d$/.test(day) && isRealDay(day), 'expected a day such as 2026-03-02')
    .optional(),
};

export function readAsOf(
  row: { readonly asOf?: string | null },
  settings: { readonly asOf?: string },
): string | undefined {
  return row.asOf || settings.asOf;
}
