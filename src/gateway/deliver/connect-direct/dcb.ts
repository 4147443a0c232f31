import { UsageError } from '../../../common/errors/errors.js';
import { framingNamed, isLines } from '../../../record/framing/framings.js';
import { recordLength } from '../../../record/layout/placement.js';
import type { Format } from '../../../format/model/format.js';

/** The figures are those that ACF recommends for AFCARS, in its bulletin on the file format. */
const IMAGE_LRECL = 255;
const FIXED_BLOCK_LIMIT = 23_000;
const VARIABLE_BLOCK = 20_000;
const DESCRIPTOR_BYTES = 4;
const LARGEST_BLOCK = 32_760;

/** How z/OS keeps a dataset's records. */
export interface Dcb {
  readonly recfm: 'FB' | 'VB';
  readonly lrecl: number;
  readonly blksize: number;
}

/** Throws a `UsageError` for a framing or a record length that z/OS does not have. */
export function dcbFor(framingName: string, format: Pick<Format, 'records' | 'fixedLength'>): Dcb {
  const longest = format.fixedLength ?? Math.max(...format.records.map(recordLength));
  const dcb = chooseBlocking(framingName, longest);
  if (dcb.blksize > LARGEST_BLOCK)
    throw new UsageError(`a record of ${longest} bytes does not fit a z/OS block`);
  return dcb;
}

function chooseBlocking(framingName: string, longest: number): Dcb {
  const framing = framingNamed(framingName);
  // A file of lines travels as a binary image with its line ends, so its LRECL need not be that of its records.
  if (isLines(framing)) return fixedBlocked(IMAGE_LRECL);
  if (framing === 'fixed') return fixedBlocked(longest);
  if (framing !== 'rdw' && framing !== 'bdw')
    throw new UsageError(`z/OS has no ${framing} records: use the framing fixed, rdw, bdw or crlf`);
  const lrecl = longest + DESCRIPTOR_BYTES;
  return { recfm: 'VB', lrecl, blksize: Math.max(VARIABLE_BLOCK, lrecl + DESCRIPTOR_BYTES) };
}

function fixedBlocked(lrecl: number): Dcb {
  return { recfm: 'FB', lrecl, blksize: lrecl * Math.max(1, Math.floor(FIXED_BLOCK_LIMIT / lrecl)) };
}
