import type { CopybookOptions } from '../../record/copybook/read.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { compileStructure } from '../../record/layout/structure.js';
import type { Format } from '../model/format.js';

export interface LoadOptions extends CopybookOptions {
  /** The path of a COBOL copybook. */
  readonly copybook?: string;
  /** The path of a layout in YAML. */
  readonly layout?: string;
  /** Rules that choose record types or redefinitions, as `--select` takes them. */
  readonly select?: readonly string[];
  /** Where a layout's `basedOn` is looked up. */
  readonly builtIn?: { format(id: string): Promise<Format> };
  /** The format that it overrides. That gives the encoding and framing, and makes each 01 level a record type. */
  readonly replaces?: Format;
  /** Receives a copybook's warnings. */
  readonly warn?: (message: string) => void;
}

/** The encoding and framing of a layout that states none. Packed and binary fields can hold any byte, so no lines. */
export function defaultPhysicalFormat(
  layouts: readonly RecordLayout[],
  { replaces }: LoadOptions,
): PhysicalFormat {
  const isMainframe = layouts.some((layout) => compileStructure(layout).computational);
  if (replaces && (!isMainframe || replaces.framing === 'fixed'))
    return { encoding: replaces.encoding, framing: replaces.framing };
  return isMainframe ? { encoding: 'cp037', framing: 'fixed' } : { encoding: 'ascii', framing: 'lines' };
}
