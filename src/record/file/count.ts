import type { ReadOptions } from './file.js';
import { openFramer } from '../framing/open.js';
import { InputBytes } from '../framing/window.js';
import { detectPhysicalFormat } from './detect/physical-format.js';

/**
 * Counts the physical records of a file, as a TAG does. An encoding or framing that is not given is detected, so a
 * file with no layout has its lines counted, in ASCII or EBCDIC, or its records if they have descriptor words.
 */
export function countRecords(path: string, form: Partial<ReadOptions> = {}): number {
  const input = new InputBytes(path);
  try {
    const options = { ...form, layouts: form.layouts ?? [] };
    const framer = openFramer(input, detectPhysicalFormat(input, options), options);
    return framer.count();
  } finally {
    input.close();
  }
}
