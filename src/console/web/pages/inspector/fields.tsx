import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { RecordField, ShownRecord } from '../../../shapes/records.js';
import { plural, span, visible } from '../../lib/words.js';
import { Icon } from '../../parts/icon.js';
import { Card } from '../../parts/layout.js';

const MOST_HEX_COLUMNS = 16;

interface Props {
  record: ShownRecord;
  onPoint(field: RecordField | undefined): void;
}

export function Fields({ record, onPoint }: Props): JSX.Element {
  const { fields, problems, cells } = record;
  const panel = useRef<HTMLDivElement>(null);
  useEffect(() => {
    const row = panel.current?.querySelector<HTMLElement>('tr.error, tr.warning');
    if (row) panel.current?.scrollTo(0, row.offsetTop - panel.current.clientHeight / 2);
  }, [record.number]);
  const findSeverity = ({ start, length }: RecordField): string | undefined =>
    problems.find(({ columns: [first = 0, last = 0] = [] }) => first < start + length && last >= start)
      ?.severity;
  const formatHex = ({ start, length }: RecordField): string =>
    cells
      .slice(start - 1, start - 1 + Math.min(length, MOST_HEX_COLUMNS))
      .map((cell) => cell?.hex)
      .join('') + (length > MOST_HEX_COLUMNS ? '…' : '');
  return (
    <Card title="Fields" aside={plural(fields.length, 'field')}>
      <div class="fields" ref={panel} role="group" aria-label="The record's fields" tabIndex={0}>
        <table class="table" onMouseLeave={() => onPoint(undefined)}>
          <thead>
            <tr>
              <th scope="col">Field</th>
              <th scope="col">Value and hex</th>
            </tr>
          </thead>
          <tbody>
            {fields.map((field) => (
              <tr class={findSeverity(field)} onMouseEnter={() => onPoint(field)}>
                <th scope="row">
                  <code>{field.name}</code>
                  <small>
                    {span(field.start, field.length)} · {field.picture}
                  </small>
                </th>
                <td>
                  <Value field={field} isBad={findSeverity(field) === 'error'} />
                  {!field.masked && (
                    <small>
                      <code>{formatHex(field)}</code>
                    </small>
                  )}
                </td>
              </tr>
            ))}
          </tbody>
        </table>
      </div>
    </Card>
  );
}

function Value({
  field: { name, masked, value },
  isBad,
}: {
  field: RecordField;
  isBad: boolean;
}): JSX.Element {
  if (masked) {
    return (
      <span class="muted with-icon">
        <Icon name="lock" /> Masked
      </span>
    );
  }
  if (value) return <code class="value">{visible(value)}</code>;
  if (isBad && value === null) return <span class="alarming">No valid value</span>;
  return <span class="muted">{name.startsWith('FILLER') ? '–' : 'Blank'}</span>;
}
