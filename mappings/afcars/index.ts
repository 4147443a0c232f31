/** The foster care and adoption report to the Children's Bureau. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { afcars } from './formats/submission.js';

export const formats: readonly Format[] = [afcars];

export async function loadMappings(): Promise<Mapping[]> {
  const { afcarsSubmission } = await import('./afcars-submission.js');
  return [afcarsSubmission];
}
