import type { PhysicalFormat } from '../../record/file/file.js';
import type { RecordLayout } from '../../record/layout/layout.js';
import { compileStructure } from '../../record/layout/structure.js';

/** How a layout is written when nothing says. Packed and binary fields can hold any byte, so they rule out lines. */
export function usualForm(layouts: readonly RecordLayout[], replaced?: PhysicalFormat): PhysicalFormat {
  const isMainframe = layouts.some((layout) => compileStructure(layout).computational);
  if (replaced && (!isMainframe || replaced.framing === 'fixed'))
    return { encoding: replaced.encoding, framing: replaced.framing };
  return isMainframe ? { encoding: 'cp037', framing: 'fixed' } : { encoding: 'ascii', framing: 'lines' };
}
