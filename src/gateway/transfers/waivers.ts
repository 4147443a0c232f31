import type { Transfer } from '../../storage/database/tables.js';

/** What a transfer may be excused from. `collation`: it was set aside from a scheduled run, and goes by itself. */
export type Waiver = 'rejects' | 'volume' | 'duplicate' | 'collation';

export function isWaived({ waived }: Transfer, waiver: Waiver): boolean {
  return waived.split(',').includes(waiver);
}

export function withWaiver({ waived }: Transfer, waiver: Waiver): string {
  return waived === '' ? waiver : `${waived},${waiver}`;
}
