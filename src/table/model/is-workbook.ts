import { isZip } from './detect.js';
import { ByteSource } from '../../common/io/source.js';

export function isWorkbook(path: string): boolean {
  const source = new ByteSource(path);
  try {
    return isZip(source.bytes(0, 4));
  } finally {
    source.close();
  }
}
