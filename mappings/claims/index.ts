/** Any other claim system. It exchanges tables with Crossdock, so it has no record formats. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';

export const formats: readonly Format[] = [];

export async function loadMappings(): Promise<Mapping[]> {
  const { debtsToTop } = await import('./debts-to-top.js');
  const { debtsToDor } = await import('./debts-to-dor.js');
  const { topToPayments, dorToPayments } = await import('./collections-to-payments.js');
  return [debtsToTop, debtsToDor, topToPayments, dorToPayments];
}
