/** The child care case-level report to the Administration for Children and Families. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { acf801 } from './formats/submission.js';

export const formats: readonly Format[] = [acf801];

export async function loadMappings(): Promise<Mapping[]> {
  const { acf801Submission } = await import('./acf801-submission.js');
  return [acf801Submission];
}
