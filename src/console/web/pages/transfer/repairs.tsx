import type { JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import type { RepairableInput } from '../../../shapes/repairs.js';
import { call, download, withQuery } from '../../lib/api.js';
import { useData, useMay } from '../../lib/hooks.js';
import { plural, visible } from '../../lib/words.js';
import { Dialog, ReasonField } from '../../parts/dialog.js';
import { Card } from '../../parts/layout.js';
import { RepairDialog } from '../../parts/repair.js';

interface InputProps {
  transferId: number;
  input: RepairableInput;
  onDone(): void;
}

/** The ways to repair each input of a held transfer. */
export function Repairs({ transferId }: { transferId: number }): JSX.Element | null {
  const inputs = useData<RepairableInput[]>(`/transfers/${transferId}/repairs`);
  if (!useMay('operate') || !inputs.data?.length) return null;
  return (
    <Card title="Repair" aside="Retry then runs the whole file">
      <ul class="files">
        {inputs.data.map((input) => (
          <InputLine transferId={transferId} input={input} onDone={inputs.reload} />
        ))}
      </ul>
    </Card>
  );
}

function InputLine({ transferId, input, onDone }: InputProps): JSX.Element {
  const [asking, setAsking] = useState<'record' | 'download' | 'upload'>();
  const onClose = (): void => setAsking(undefined);
  const chooser = useRef<HTMLInputElement>(null);
  const id = useId();
  const locate = (end: string, reason: string): string =>
    withQuery(`/transfers/${transferId}/${end}`, { reason, input: input.input, fileId: input.fileId });

  async function upload(readField: (name: string) => string): Promise<void> {
    await call(locate('corrected', readField('reason')), { body: chooser.current?.files?.[0] });
    onDone();
  }

  return (
    <li>
      <div class="grow">
        <strong>{visible(input.file)}</strong>
        <small>
          {input.input} · {plural(input.rejected, 'record')} rejected · {input.repairs.length} repaired
        </small>
        <div class="actions">
          <button class="button small" onClick={() => setAsking('record')}>
            Repair a record
          </button>
          {input.rejected > 0 && (
            <>
              <button class="button small" onClick={() => setAsking('download')}>
                Get the workbook
              </button>
              <button class="button small" onClick={() => setAsking('upload')}>
                Hand it back
              </button>
            </>
          )}
        </div>
      </div>
      {asking === 'record' && (
        <RepairDialog transferId={transferId} input={input} onDone={onDone} onClose={onClose} />
      )}
      {asking === 'download' && (
        <Dialog
          title="Download the rejected records as a workbook?"
          confirm="Download"
          act={(readField) =>
            download(locate('rejected.xlsx', readField('reason')), `${input.file}.rejected.xlsx`)
          }
          onClose={onClose}
        >
          <p>It holds personal data, and nothing in it is masked.</p>
          <ReasonField />
        </Dialog>
      )}
      {asking === 'upload' && (
        <Dialog
          title="Hand back the corrected workbook"
          confirm="Save the repairs"
          act={upload}
          onClose={onClose}
        >
          <div class="field">
            <label for={id}>Corrected file</label>
            <input id={id} ref={chooser} type="file" required />
          </div>
          <ReasonField />
        </Dialog>
      )}
    </li>
  );
}
