import type { Transfer } from '../../storage/database/tables.js';

/** A check that an operator has overridden for one transfer. */
type Override = 'rejects' | 'volume' | 'duplicate';

/** The `waived` column lists a transfer's overrides, and also holds this mark of an isolated transfer. */
const ISOLATED = 'collation';

export function hasOverride({ waived }: Transfer, override: Override): boolean {
  return waived.split(',').includes(override);
}

/** The value of `waived` with one more override. */
export function withOverride({ waived }: Transfer, override: Override): string {
  return append(waived, override);
}

/** Whether the transfer was split out of a scheduled batch. It then goes by itself, and holds up no other. */
export function isIsolated({ waived }: Transfer): boolean {
  return waived.split(',').includes(ISOLATED);
}

/** The value of `waived` for a file that is split out of this batch. */
export function withIsolation({ waived }: Transfer): string {
  return append(waived, ISOLATED);
}

function append(list: string, word: string): string {
  return list === '' ? word : `${list},${word}`;
}
