import type { FileForm } from '../../record/file/file.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { structureOf } from '../../record/layout/structure.js';

/** How a layout is written when nothing says. Packed and binary fields can hold any byte, so they rule out lines. */
export function usualForm(layouts: readonly RecordLayout[], replaced?: FileForm): FileForm {
  const isMainframe = layouts.some((layout) => structureOf(layout).computational);
  if (replaced && (!isMainframe || replaced.framing === 'fixed'))
    return { encoding: replaced.encoding, framing: replaced.framing };
  return isMainframe ? { encoding: 'cp037', framing: 'fixed' } : { encoding: 'ascii', framing: 'lines' };
}
