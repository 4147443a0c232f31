import { describeFileType, identifyFileType } from '../../common/io/file-type.js';
import { FileError } from '../../common/errors/errors.js';
import { type Columns, oneType, type RowOf } from './columns.js';
import { openCsv } from '../csv/read.js';
import type { RowReader, Table, TableKind, TableOptions, TableRow } from './table.js';
import { openJsonLines } from '../jsonl/read.js';
import { isZip, kindOfText } from './detect.js';
import { readHead, openText } from '../../common/encoding/decode.js';
import { ByteSource } from '../../common/io/source.js';

/** Opens CSV, xlsx, XML or JSON Lines, whichever the bytes show it to be. */
export async function openTable(path: string, options: TableOptions = {}): Promise<Table> {
  const source = new ByteSource(path);
  try {
    const [kind, reader] = await openReader(source, path, options);
    return {
      kind,
      rows: <C extends Columns>(columns: C) => reader.rows(oneType(columns)) as Iterable<TableRow<RowOf<C>>>,
      typedRows: reader.rows,
      progress: () => source.position / Math.max(1, source.size),
      envelope: reader.envelope,
      close: () => source.close(),
    };
  } catch (error) {
    source.close();
    throw error;
  }
}

async function openReader(
  source: ByteSource,
  path: string,
  options: TableOptions,
): Promise<[TableKind, RowReader]> {
  const type = identifyFileType(source);
  if (type && !isZip(type)) throw new FileError('not-a-table', describeFileType(type));
  if (options.kind ? options.kind === 'xlsx' : type)
    return ['xlsx', (await import('../xlsx/read.js')).openXlsx(source, options)];
  const text = await openText(source, options.encoding);
  const head = readHead(text, 4096);
  // JSON Lines has no header, so it alone is empty when it has no rows.
  const kind = options.kind ?? (head.trim() === '' && /\.jsonl$/i.test(path) ? 'jsonl' : kindOfText(head));
  if (kind === 'xml') return [kind, (await import('../xml/read.js')).openXml(text, options)];
  return [kind, kind === 'jsonl' ? openJsonLines(text, options) : openCsv(text, options)];
}
