import { date, text, type Field, type FieldOptions } from '#sdk/format';

export const SSPS_FORMAT = {
  source: 'SSPS Demographic/Movement Template [DEMOC + MOVEC]',
  provenance: 'published',
  encoding: 'ascii',
  framing: 'crlf',
} as const;

export const DAY_PATTERN = 'yyyyMMdd';
export const YES_OR_NO = ['Y', 'N'];

/** Fields are named as the worksheets head them. `element` is the name in the file's own layout. */
export function typed<N extends string>(
  name: N,
  width: number,
  element: string,
  options: FieldOptions = {},
): Field<Record<N, string>> {
  return text(name, width, {
    ...options,
    headings: [element],
    rules: [{ leftJustified: true }, ...(options.rules ?? [])],
  });
}

export function day<N extends string>(
  name: N,
  element: string,
  options: FieldOptions = {},
): Field<Record<N, string>> {
  return date(name, DAY_PATTERN, { ...options, headings: [element] });
}
