import { statSync } from 'node:fs';
import { type FileType, identifyFileType } from '../../common/io/file-type.js';
import { headingKey } from '../binding/headings.js';
import { DELIMITERS } from '../csv/read.js';
import { LIMITS } from './limits.js';
import type { TableKind } from './table.js';
import { decodeRoughly } from '../../common/encoding/decode.js';
import { ByteSource } from '../../common/io/source.js';

const HEAD_BYTES = 64 * 1024;

/** Any zip file is opened as a workbook, since the main part may have another name than the usual one. */
export function isZip(type: FileType | undefined): boolean {
  return type?.id === 'xlsx' || type?.id === 'zip';
}

export function isWorkbook(path: string): boolean {
  const source = new ByteSource(path);
  try {
    return isZip(identifyFileType(source));
  } finally {
    source.close();
  }
}

export function kindOfText(head: string): TableKind {
  if (/^\s*<(\?xml|!--|!DOCTYPE|[\p{L}_][\p{L}\d:._-]*(\s[^<>]*)?(\/>|>\s*<))/u.test(head)) return 'xml';
  return /^\s*(\[\s*)?(\{\s*["}]|\]\s*$)/.test(head) ? 'jsonl' : 'csv';
}

/** Whether a file's first bytes show a table with some of these names as headings, and not a file of records. */
export function looksLikeTable(path: string, names: readonly string[]): boolean {
  if (!statSync(path).isFile()) return false;
  const source = new ByteSource(path);
  try {
    if (isZip(identifyFileType(source))) return true;
    const head = decodeRoughly(source.bytes(0, HEAD_BYTES));
    if (kindOfText(head) !== 'csv') return true;
    const keys = new Set(names.map(headingKey).filter((key) => /\p{L}/u.test(key)));
    const countNamed = (cells: readonly string[]): number =>
      new Set(cells.map(headingKey).filter((key) => keys.has(key))).size;
    const lines = head.split(/[\r\n]+/, LIMITS.titleRows + 1);
    const enough = Math.max(1, Math.min(2, keys.size));
    return lines.some((line) => DELIMITERS.some((delimiter) => countNamed(line.split(delimiter)) >= enough));
  } finally {
    source.close();
  }
}
