import { isDeepStrictEqual } from 'node:util';
import type { Finding } from '../../common/errors/findings.js';
import type { Format } from '../../format/model/format.js';
import type { PhysicalFormat } from '../../record/file/file.js';
import { addMarksByName, addPersonalMarks } from './mask.js';
import { openRecordIndex, type InspectedFile, type RecordIndex } from './record-index.js';
import { showRecord, type ShownRecord } from './show.js';
import { restoreFormat, type LayoutSnapshot } from './snapshot.js';

const PAGE_RECORDS = 10;
const LINE_COLUMNS = 200;
/** The longest record that a mainframe writes without spanning. */
const RECORD_COLUMNS = 32_760;
const FILES_KEPT_OPEN = 4;
const MASKED = '•';

/** How a file is to be read and masked. */
export interface FileView extends Omit<InspectedFile, 'path'> {
  readonly layout?: LayoutSnapshot;
  /** Other versions of the layout, whose personal marks apply too. */
  readonly otherVersions?: readonly LayoutSnapshot[];
  /** The format that the file's route has today, if it has another id. What it marks as personal is masked too. */
  readonly replacement?: LayoutSnapshot;
  /** Set where `layout` is only assumed to be the file's: the errors that were found when the file was processed. */
  readonly knownErrors?: readonly Pick<Finding, 'record' | 'field'>[];
}

export interface PageRequest {
  readonly file: FileView & InspectedFile;
  readonly number: number;
  /** Unmasks the record that is asked for, and never its neighbours. */
  readonly revealed: boolean;
}

export interface Page extends PhysicalFormat {
  readonly total: number | null;
  readonly fault: string | null;
  readonly lines: { number: number; type: string | null; text: string; bad: boolean }[];
  readonly record: ShownRecord | null;
}

/** Gives the function that reads the page around a record. It keeps the last few files open, with their indexes. */
export function createPager(scratchFolder: string, today: readonly Format[]): (request: PageRequest) => Page {
  let recent: { readonly file: PageRequest['file']; readonly index: RecordIndex }[] = [];

  function buildFormat({ layout, otherVersions = [], replacement }: FileView): Format | undefined {
    if (!layout) return undefined;
    const format = addPersonalMarks(restoreFormat(layout, today), otherVersions);
    return replacement ? addMarksByName(format, replacement) : format;
  }

  return (request) => {
    const { file } = request;
    const open = recent.find((each) => isDeepStrictEqual(each.file, file)) ?? {
      file,
      index: openRecordIndex(file, buildFormat(file), scratchFolder),
    };
    recent = [open, ...recent.filter((each) => each !== open)];
    for (const { index } of recent.splice(FILES_KEPT_OPEN)) index.close();
    return readPage(open.index, request);
  };
}

function readPage(index: RecordIndex, { file, number: wanted, revealed }: PageRequest): Page {
  function show(number: number, options: { columns: number; revealed: boolean }): ShownRecord | null {
    const location = index.at(number);
    if (!location) return null;
    const knownBadFields = file.knownErrors
      ?.filter(({ record }) => record === number)
      .map(({ field }) => field);
    return showRecord(file.path, index.form, location, { ...options, number, knownBadFields });
  }

  const current = index.at(wanted) ? wanted : Math.max(1, index.total ?? 1);
  const first = current - ((current - 1) % PAGE_RECORDS);
  const lines: Page['lines'] = [];
  for (let number = first; number < first + PAGE_RECORDS; number++) {
    const line = show(number, { columns: LINE_COLUMNS, revealed: false });
    if (!line) break;
    const text = line.cells.map((cell) => cell?.character ?? MASKED).join('');
    lines.push({
      number,
      type: line.type,
      text,
      bad: line.problems.some(({ severity }) => severity === 'error'),
    });
  }
  const record = show(current, { columns: RECORD_COLUMNS, revealed });
  return { ...index.form, total: index.total ?? null, fault: index.fault ?? null, lines, record };
}
