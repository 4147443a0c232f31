import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { RecordPage, ShownRecord } from '../../../shapes/records.js';
import type { RepairableInput } from '../../../shapes/repairs.js';
import { useData, useMay } from '../../lib/hooks.js';
import { Notice } from '../../parts/layout.js';
import { RepairDialog } from '../../parts/repair.js';

/** Offers to repair a record of a held transfer, and says what has been repaired in it. */
export function Repair({ page, record }: { page: RecordPage; record: ShownRecord }): JSX.Element | null {
  const { transferId } = page;
  const inputs = useData<RepairableInput[]>(`/transfers/${transferId}/repairs`);
  const mayRepair = useMay('operate');
  const [isAsking, setAsking] = useState(false);
  const input = inputs.data?.find(({ fileId }) => fileId === page.file.id);
  // A table is shown by its lines, which need not be its rows, so it is repaired from the transfer's page.
  if (!input || page.format === null) return null;

  const done = input.repairs.find((each) => each.record === record.number);
  const fields = record.fields.map(({ name }) => name).filter((name) => !name.startsWith('FILLER'));
  const errors = record.problems.filter(({ severity }) => severity === 'error');
  const faulty = fields.filter(
    (name) => errors.some(({ field }) => field === name) && !done?.fields.includes(name),
  );
  return (
    <>
      {done && (
        <Notice tone="info">
          <strong>{done.dropped ? 'This record is dropped.' : `Repaired: ${done.fields.join(', ')}.`}</strong>{' '}
          It is shown here as it came. <a href={`/transfers/${transferId}`}>Retry the transfer</a> when all is
          repaired.
        </Notice>
      )}
      {mayRepair && (
        <div class="actions">
          <button class="button" onClick={() => setAsking(true)}>
            Repair record
          </button>
        </div>
      )}
      {isAsking && (
        <RepairDialog
          transferId={transferId}
          input={input}
          record={{ number: record.number, fields, faulty }}
          onDone={inputs.reload}
          onClose={() => setAsking(false)}
        />
      )}
    </>
  );
}
