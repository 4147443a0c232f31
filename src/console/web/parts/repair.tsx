import type { JSX } from 'preact';
import { useId, useState } from 'preact/hooks';
import type { RepairableInput } from '../../shapes/repairs.js';
import { call } from '../lib/api.js';
import { number, visible } from '../lib/words.js';
import { Dialog, ReasonField } from './dialog.js';

interface Props {
  transferId: number;
  input: RepairableInput;
  /** The record that is being looked at. Without it, the form asks for the number. */
  record?: { number: number; fields: readonly string[]; faulty: readonly string[] };
  onDone(): void;
  onClose(): void;
}

/** The form that changes fields of one record, or drops it. */
export function RepairDialog({ transferId, input, record, onDone, onClose }: Props): JSX.Element {
  const id = useId();
  const [isDropping, setDropping] = useState(false);
  const [rows, setRows] = useState(record?.faulty.length ? record.faulty : ['']);

  async function act(readField: (name: string) => string): Promise<void> {
    const fields = rows.map((_, row) => [readField(`name-${row}`), readField(`value-${row}`)]);
    const body = {
      reason: readField('reason'),
      input: input.input,
      fileId: input.fileId,
      record: record?.number ?? Number(readField('record')),
      ...(isDropping ? { drop: true } : { fields: Object.fromEntries(fields.filter(([name]) => name)) }),
    };
    await call(`/transfers/${transferId}/repair`, { body });
    onDone();
  }

  return (
    <Dialog
      title={record ? `Repair record ${number(record.number)}` : `Repair a record of ${visible(input.file)}`}
      confirm={isDropping ? 'Drop the record' : 'Save the repair'}
      isDangerous={isDropping}
      act={act}
      onClose={onClose}
    >
      <p>The file stays in the archive as it came. Retry then runs all of it, with the repairs.</p>
      {!record && (
        <div class="field">
          <label for={`${id}-record`}>Record number</label>
          <input id={`${id}-record`} name="record" type="number" min={1} required />
        </div>
      )}
      {isDropping ? (
        <p>It is counted as filtered. If the output replaces the partner's list, this person falls off it.</p>
      ) : (
        <>
          {rows.map((name, row) => (
            <FieldAndValue key={row} row={row} name={name} choices={`${id}-fields`} />
          ))}
          <datalist id={`${id}-fields`}>
            {record?.fields.map((name) => (
              <option value={name} />
            ))}
          </datalist>
          <div class="actions">
            <button type="button" class="button small" onClick={() => setRows([...rows, ''])}>
              Another field
            </button>
          </div>
        </>
      )}
      <label class="statement">
        <input type="checkbox" checked={isDropping} onChange={() => setDropping(!isDropping)} /> Drop the
        record instead
      </label>
      <ReasonField />
    </Dialog>
  );
}

function FieldAndValue({ row, name, choices }: { row: number; name: string; choices: string }): JSX.Element {
  const id = useId();
  const suffix = row === 0 ? '' : ` ${row + 1}`;
  return (
    <>
      <div class="field">
        <label for={`${id}-name`}>Field{suffix}</label>
        <input
          id={`${id}-name`}
          name={`name-${row}`}
          list={choices}
          defaultValue={name}
          required={row === 0}
          autocomplete="off"
        />
      </div>
      <div class="field">
        <label for={`${id}-value`}>New value{suffix}</label>
        <input id={`${id}-value`} name={`value-${row}`} autocomplete="off" spellcheck={false} />
      </div>
    </>
  );
}
