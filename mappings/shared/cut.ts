import type { At } from '#sdk/mapping';

/** Cuts a name or an address to a partner's width, with a note. Never for an amount or an identifier. */
export function cutToWidth(text: string, width: number, field: string, at: At): string {
  if (text.length <= width) return text;
  at.remark({
    severity: 'note',
    code: 'cut',
    field,
    message: `cut from ${text.length} to ${width} characters`,
  });
  return text.slice(0, width).trimEnd();
}
