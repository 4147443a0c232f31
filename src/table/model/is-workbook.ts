import { isZip } from './detect.js';
import { Source } from '../../common/io/source.js';

export function isWorkbook(path: string): boolean {
  const source = new Source(path);
  try {
    return isZip(source.bytes(0, 4));
  } finally {
    source.close();
  }
}
