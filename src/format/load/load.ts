import { basename } from 'node:path';
import type { CopybookOptions } from '../../record/copybook/parse.js';
import { readCopybook } from '../../record/copybook/read.js';
import type { Catalog } from '../../catalog/catalog.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../model/format.js';
import { selectRecords, withEveryView } from './select.js';
import { usualForm } from './usual-form.js';

export interface LoadOptions extends CopybookOptions {
  /** The path of a COBOL copybook. */
  readonly copybook?: string;
  /** The path of a layout in YAML. */
  readonly layout?: string;
  /** Rules that choose record types or views, as `--select` takes them. */
  readonly select?: readonly string[];
  /** Where a layout's `basedOn` is looked up. */
  readonly builtIn?: Pick<Catalog, 'format'>;
  /** The format whose place it takes. That gives the form, and tells a copybook's 01 levels apart. */
  readonly replaces?: Format;
  /** Is told of what a copybook has that may not be meant. */
  readonly warn?: (message: string) => void;
}

/** The format that a copybook or a YAML layout declares. Throws a `UsageError` or a `LayoutError` that names the line. */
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
  const unchosen = options.replaces ? layouts.map((each) => withEveryView([each])) : [withEveryView(layouts)];
  const chosen = select.length > 0 ? selectRecords(layouts, select) : { records: unchosen };
  return {
    id,
    title: `The records of ${id}`,
    provenance: 'derived',
    ...usualForm(layouts, options.replaces),
    ...chosen,
  };
}
