import type { Transfer } from '../../storage/database/tables.js';

/** What a transfer may be excused from. `collation`: it was set aside from a scheduled run, and goes by itself. */
export type Override = 'rejects' | 'volume' | 'duplicate' | 'collation';

export function hasOverride({ waived }: Transfer, waiver: Override): boolean {
  return waived.split(',').includes(waiver);
}

export function withOverride({ waived }: Transfer, waiver: Override): string {
  return waived === '' ? waiver : `${waived},${waiver}`;
}
