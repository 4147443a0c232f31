import { basename } from 'node:path';
import { readCopybook } from '../../record/copybook/read.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../model/format.js';
import { selectRecords, joinLayouts } from './select.js';
import { defaultPhysicalFormat, type LoadOptions } from './options.js';

export type { LoadOptions };

/** Loads a copybook or a YAML layout. Throws a `UsageError` or a `LayoutError` that names the line. */
export async function loadFormat(options: LoadOptions): Promise<Format> {
  const { copybook, layout, select = [] } = options;
  if (layout !== undefined) {
    const format = await (await import('./yaml-layout.js')).readYamlLayout(layout, options);
    return select.length === 0 ? format : { ...format, ...selectRecords(format.records, select) };
  }
  if (copybook === undefined) throw new UsageError('give a copybook or a YAML layout');
  const { layouts, warnings } = readCopybook(copybook, options);
  for (const warning of warnings) options.warn?.(warning);
  const id = basename(copybook);
  const unchosen = options.replaces ? layouts.map((each) => joinLayouts([each])) : [joinLayouts(layouts)];
  const chosen = select.length > 0 ? selectRecords(layouts, select) : { records: unchosen };
  return {
    id,
    title: `The records of ${id}`,
    provenance: 'derived',
    ...defaultPhysicalFormat(layouts, options),
    ...chosen,
  };
}
