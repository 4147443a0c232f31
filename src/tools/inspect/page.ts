import type { Format } from '../../format/model/format.js';
import type { RecordPage } from '../../console/shapes/records.js';
import { openPlaces, type Places, type Source } from './places.js';
import { showRecord } from './show.js';

const PAGE_RECORDS = 10;
const LINE_COLUMNS = 200;
/** The longest record that a mainframe writes without spanning. */
const RECORD_COLUMNS = 32_760;
const FILES_KEPT_OPEN = 4;
const MASKED = '•';

export interface PageRequest extends Source {
  readonly format?: string;
  readonly number: number;
  /** Unmasks the record that is asked for, and never its neighbours. */
  readonly revealed: boolean;
}

export type Page = Pick<RecordPage, 'encoding' | 'framing' | 'total' | 'fault' | 'lines' | 'record'>;

/** Gives the function that reads the page around a record. It keeps the last few files open, with their indexes. */
export function createPager(scratchFolder: string): (request: PageRequest, format?: Format) => Page {
  const open = new Map<string, Places>();
  return (request, format) => {
    const { path, encoding, framing, fixedLength } = request;
    const key = JSON.stringify([path, format?.id, encoding, framing, fixedLength]);
    const places =
      open.get(key) ?? openPlaces({ path, encoding, framing, fixedLength }, format, scratchFolder);
    open.delete(key);
    for (const [oldest, stale] of [...open].slice(0, 1 - FILES_KEPT_OPEN)) {
      open.delete(oldest);
      stale.close();
    }
    open.set(key, places);
    return pageOf(places, request);
  };
}

function pageOf(places: Places, { path, revealed, number: wanted }: PageRequest): Page {
  const { form } = places;
  const number = places.at(wanted) ? wanted : Math.max(1, places.total ?? 1);
  const first = number - ((number - 1) % PAGE_RECORDS);
  const lines: Page['lines'] = [];
  for (let each = first, place; each < first + PAGE_RECORDS && (place = places.at(each)); each++) {
    const { type, cells, problems } = showRecord(path, form, place, {
      number: each,
      columns: LINE_COLUMNS,
      revealed: false,
    });
    const text = cells.map((cell) => cell?.character ?? MASKED).join('');
    lines.push({ number: each, type, text, bad: problems.some(({ severity }) => severity === 'error') });
  }
  const place = places.at(number);
  const record = place ? showRecord(path, form, place, { number, columns: RECORD_COLUMNS, revealed }) : null;
  return { ...form, total: places.total ?? null, fault: places.fault ?? null, lines, record };
}
