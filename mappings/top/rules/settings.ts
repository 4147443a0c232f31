import { z } from 'zod';
import { setting } from '#sdk/mapping';
import { postingDays } from '../../claims/posting-days.js';

function code(width: number) {
  const expected = `expected the code that TOP assigned: up to ${width} capital letters or digits`;
  return z.string().regex(new RegExp(`^[A-Z0-9]{1,${width}}$`), expected);
}

export const updateSettings = z.strictObject({
  agencyId: code(8),
  siteId: code(8),
  debtType: code(2),
  postingDays,
  /** Every extract lists every debt, so one that is absent is no longer to be collected. */
  fullExtract: setting.flag().default(false),
});

export type UpdateSettings = z.output<typeof updateSettings>;
