/** A state's Department of Revenue, which takes debts from state tax refunds. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { dorIntercepts } from './formats/intercepts.js';
import { dorSetoff, wisconsinSetoff } from './formats/setoff.js';

export const formats: readonly Format[] = [dorSetoff, wisconsinSetoff, dorIntercepts];

export async function loadMappings(): Promise<Mapping[]> {
  const { crsToDor } = await import('./crs-to-dor.js');
  const { dorToCrs } = await import('./dor-to-crs.js');
  return [crsToDor, dorToCrs];
}
