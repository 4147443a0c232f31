import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { basename } from 'node:path';
import type { Encoding } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import { LIMITS } from '../layout/limits.js';
import { seemsEbcdic, unmarkedUtf16 } from '../file/detect/encoding.js';
import { headText } from '../file/detect/framing.js';
import { byteOrderMark } from '../../common/encoding/unicode.js';
import { copybookTooLong, parseCopybook, type Copybook, type CopybookOptions } from './parse.js';

const CARD = 80;

/** Parses a copybook as a PC saved it, or as a binary transfer brought it: EBCDIC cards with no line ends. */
export function readCopybook(path: string, options?: CopybookOptions): Copybook {
  const stats = statSync(path);
  if (stats.isDirectory()) throw new LayoutError(`${path} is a folder, not a copybook`);
  if (stats.size > LIMITS.copybookLength) throw copybookTooLong(basename(path));
  const bytes = readFileSync(path);
  const text = headText(bytes, detectEncoding(bytes));
  const isCards = text.length % CARD === 0 && !/[\r\n\u0085]/.test(text);
  return parseCopybook(
    isCards ? text.replace(new RegExp(`.{${CARD}}`, 'g'), '$&\n') : text,
    basename(path),
    options,
  );
}

function detectEncoding(bytes: Buffer): Encoding {
  const unicode = byteOrderMark(bytes)?.encoding ?? unmarkedUtf16(bytes);
  if (unicode) return unicode;
  if (seemsEbcdic(bytes)) return 'cp037';
  return isUtf8(bytes) ? 'utf8' : 'latin1';
}
