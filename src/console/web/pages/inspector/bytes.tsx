import type { JSX } from 'preact';
import type { RecordField, ShownRecord } from '../../../shapes/records.js';

const BLOCK = 10;

/** The record under a ruler, with each column's character over its hex. It wraps after any tenth column. */
export function Bytes({ record, pointed }: { record: ShownRecord; pointed?: RecordField }): JSX.Element {
  const { cells } = record;
  const marks = markColumns(record, pointed);
  const starts = Array.from({ length: Math.ceil(cells.length / BLOCK) }, (_, block) => block * BLOCK);
  return (
    <div
      class="bytes"
      role="img"
      aria-label={`The ${cells.length} columns of the record, as characters and hex`}
    >
      {starts.map((start) => (
        <div class="block">
          <span class="ruler">{start + 1}</span>
          {cells.slice(start, start + BLOCK).map((cell, index) => (
            <span
              class={`cell ${cell ? '' : 'masked'} ${marks[start + index]?.classes.join(' ')}`}
              title={marks[start + index]?.title}
            >
              <b>{cell?.character ?? '•'}</b>
              <i>{cell?.hex ?? '··'}</i>
            </span>
          ))}
        </div>
      ))}
    </div>
  );
}

function markColumns(
  { cells, fields, problems }: ShownRecord,
  pointed?: RecordField,
): { classes: string[]; title: string }[] {
  const marks = cells.map((_, index) => ({ classes: [] as string[], title: `Column ${index + 1}` }));
  const mark = (first: number, last: number, name: string): void =>
    marks.slice(first - 1, last).forEach(({ classes }) => classes.push(name));
  for (const { name, start, length } of fields) {
    mark(start, start, 'begins');
    for (const each of marks.slice(start - 1, start - 1 + length)) each.title += `, ${name}`;
  }
  for (const { severity, columns: [first, last] = [], message } of problems) {
    if (first === undefined || last === undefined || severity === 'note') continue;
    mark(first, last, severity);
    const [, column] = /\bin column (\d+)/.exec(message) ?? [];
    if (column) mark(Number(column), Number(column), 'culprit');
  }
  if (pointed) mark(pointed.start, pointed.start + pointed.length - 1, 'pointed');
  return marks;
}
