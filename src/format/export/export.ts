import type { Format } from '../model/format.js';

export const EXPORT_KINDS = ['copybook', 'yaml', 'markdown'] as const;
export type ExportKind = (typeof EXPORT_KINDS)[number];

/** Writes a format as a copybook, as YAML or as its reference page. Only the exporter that is asked for is loaded. */
export async function exportFormat(format: Format, kind: ExportKind): Promise<string> {
  if (kind === 'copybook') return (await import('./to-copybook.js')).toCopybook(format);
  if (kind === 'yaml') return (await import('./to-yaml.js')).toYaml(format);
  return (await import('./to-markdown.js')).toMarkdown(format);
}
