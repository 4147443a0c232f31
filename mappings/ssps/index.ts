/** New York City's SSPS, to which foster care agencies report their children and their days of care. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { democ } from './formats/democ.js';
import { movec } from './formats/movec.js';

export const formats: readonly Format[] = [democ, movec];

export async function loadMappings(): Promise<Mapping[]> {
  const { sspsSubmission } = await import('./ssps-submission.js');
  return [sspsSubmission];
}
