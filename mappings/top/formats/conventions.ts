import { text } from '#sdk/format';

/** What every file of the Treasury Offset Program has in common. */
export const TOP_FORMAT = {
  source: 'CRS Replacement Project, Attachment G - Comprehensive Requirements Document',
  provenance: 'published',
  encoding: 'ascii',
  framing: 'crlf',
} as const;

export const TOP_ASSUMPTIONS = [
  "The layouts are those of 2015. Confirm them against TOP's current guide.",
  'The appendix with the control records is missing from the document, so there are none unless a site adds them.',
  'Files are written as ASCII with CRLF, and read in any form. The dataset name is ours.',
] as const;

export const TOP_MINIMUM = 25_00n;
/** Money that is dated further from the run than this is flagged. */
export const COLLECTION_DATES = { daysBefore: 180, daysAfter: 7 } as const;
export const TOP_DAY = 'yyyyMMdd';
/** In an update, a blank field keeps its value, and this mark empties it. */
export const RESET = '!';

export const personal = { personal: true } as const;

/** Columns 1-34, which name a debt. */
export function debtKey(options: { readonly required?: boolean } = {}) {
  return [
    text('AGENCY-ID', 8, options),
    text('SITE-ID', 8, options),
    text('DEBT-NUMBER', 18, options),
  ] as const;
}

/** The type indicator of a collection. */
export const OFFSET = '1';
export const REVERSAL = '0';
