import { isUtf8 } from 'node:buffer';
import { readFileSync, statSync } from 'node:fs';
import { basename, parse as parsePath } from 'node:path';
import type { Encoding } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import { LIMITS, type RecordLayout } from '../layout/layout.js';
import { seemsEbcdic, unmarkedUtf16 } from '../file/detect/encoding.js';
import { headText } from '../file/detect/framing.js';
import { byteOrderMark } from '../../common/encoding/unicode.js';
import { ItemError, compileStructure } from '../layout/structure.js';
import { parseEntries, type Entry } from './entries.js';
import { ItemBuilder, type Branch, type CopybookOptions } from './items.js';
import { codeLines, Notices } from './lines.js';
import { tokenise, TokenStream } from './tokens.js';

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

export type { CopybookOptions };

export interface Copybook {
  /** One for each 01 level. Entries with no 01 level make one that is named after the file. */
  readonly layouts: readonly RecordLayout[];
  /** Each names its line and column. */
  readonly warnings: readonly string[];
}

/** Throws a `LayoutError` with the line and column of whatever is wrong or not supported. */
export function parseCopybook(text: string, fileName: string, options: CopybookOptions = {}): Copybook {
  if (text.length > LIMITS.copybookLength) throw copybookTooLong(fileName);
  const notices = new Notices(fileName);
  const entries = parseEntries(new TokenStream(tokenise(codeLines(text, notices), notices), notices));
  if (entries.length === 0) throw notices.refusal({ line: 1, column: 1 }, 'the copybook declares no fields');
  const builder = new ItemBuilder(notices, options);
  const names = new Set<string>();
  const layouts = nestEntries(entries, parsePath(fileName).name.toUpperCase() || 'RECORD').map(
    (record, index) => {
      const { entry, members } = record;
      const name = names.has(entry.name) ? `${entry.name}-${index + 1}` : entry.name;
      names.add(name);
      // Records are alternatives already, so one that redefines another needs nothing more.
      const { redefines, ...clauses } = entry.clauses;
      const isPlainGroup = members.length > 0 && !clauses.occurs && !clauses.picture;
      const items = isPlainGroup
        ? builder.items(members, clauses)
        : builder.items([{ entry: { ...entry, clauses }, members }], {});
      const layout = { name, items, toleratesPadding: true };
      try {
        compileStructure(layout);
      } catch (error) {
        if (!(error instanceof ItemError)) throw error;
        throw notices.refusal(
          builder.positions.get(error.item) ?? entry,
          `${error.item.name}: ${error.reason}`,
        );
      }
      return layout;
    },
  );
  return { layouts, warnings: notices.warnings };
}

function copybookTooLong(fileName: string): LayoutError {
  return new LayoutError(
    `${fileName} is longer than the limit of ${LIMITS.copybookLength} characters for a copybook`,
  );
}

/** Nests entries by their level numbers. */
function nestEntries(entries: readonly Entry[], unnamed: string): Branch[] {
  const records: Branch[] = [];
  let open: Branch[] = [];
  const beginRecord = (entry: Entry): void => {
    open = [{ entry: { ...entry, level: 1 }, members: [] }];
    records.push(...open);
  };
  for (const entry of entries) {
    if (entry.level === 1 || entry.level === 77) {
      beginRecord(entry);
      continue;
    }
    if (open.length === 0) beginRecord({ ...entry, name: unnamed, clauses: {} });
    open = open.filter((branch) => branch.entry.level < entry.level);
    const branch = { entry, members: [] };
    open.at(-1)?.members.push(branch);
    open.push(branch);
  }
  return records;
}
