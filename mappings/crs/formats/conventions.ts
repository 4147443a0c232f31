import { digits, text, type Field, type FieldOptions, type FieldRule } from '#sdk/format';

/** What every interface of Washington's Client Receivable System has in common. */
export const CRS_FORMAT = {
  source: 'CRS Replacement Project, Attachment G - Comprehensive Requirements Document',
  provenance: 'published',
  encoding: 'ascii',
  framing: 'crlf',
} as const;

export const ASSUMED = {
  form: 'The document states no encoding. Files are written as ASCII with CRLF, and read in any form.',
  dates:
    'Dates of eight characters are yyyyMMdd, blank or zeros. The document gives no form, so anything else is only a warning.',
  summary: 'The summary is the last record. Its count is that of the records before it.',
  extract: 'An extract may be full or incremental, so what is absent from it has not thereby been paid.',
  unnamed: 'The document names no dataset: the name is ours.',
  internalName: "The dataset name is the mainframe's own, without the qualifier before its asterisk.",
} as const;

export const personal: FieldOptions = { personal: true };

export const DAY_PATTERN = 'yyyyMMdd';

const likelyDay: FieldRule = { date: DAY_PATTERN, orZeros: true, severity: 'warning' };

/** A date under `PIC X(08)`. A bad one is only a warning, so a mapping that relies on it must test it. */
export function day<N extends string>(name: N, options: FieldOptions = {}): Field<Record<N, string>> {
  return text(name, 8, { ...options, rules: [likelyDay] });
}

/** A date under `PIC 9(08)`. */
export function numericDay<N extends string>(name: N): Field<Record<N, string>> {
  return digits(name, 8, { rules: [likelyDay] });
}
