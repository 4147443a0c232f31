import { isZip } from './recognise.js';
import { Source } from './text/source.js';

export function isWorkbook(path: string): boolean {
  const source = new Source(path);
  try {
    return isZip(source.bytes(0, 4));
  } finally {
    source.close();
  }
}
