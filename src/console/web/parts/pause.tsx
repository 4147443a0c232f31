import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Pause } from '../../shapes/pauses.js';
import { call } from '../lib/api.js';
import { useData, useMay, useVisit } from '../lib/hooks.js';
import { label } from '../lib/words.js';
import { Badge } from './badge.js';
import { Dialog, ReasonField } from './dialog.js';
import type { Column } from './table.js';
import { Time } from './time.js';

const EFFECTS = {
  route: 'Its files are still received and translated, but none is delivered.',
  partner: 'Files to and from it are still received and translated, but none is delivered.',
} as const;

/** The column of a table of routes or partners that shows each one's pause, with the button to begin or end it. */
export function usePauseColumn(kind: Pause['kind']): Column<{ name: string }> {
  const { data: pauses, reload } = useData<Pause[]>('/pauses', 3000);
  return {
    heading: 'Deliveries',
    cell: ({ name }) =>
      pauses && (
        <PauseCell
          kind={kind}
          name={name}
          pause={pauses.find((each) => each.kind === kind && each.name === name)}
          onDone={reload}
        />
      ),
  };
}

interface Props extends Pick<Pause, 'kind' | 'name'> {
  pause?: Pause;
  onDone(): void;
}

function PauseCell({ kind, name, pause, onDone }: Props): JSX.Element {
  // The action is fixed when the dialog opens, so that another operator's order cannot turn it into its opposite.
  const [chosen, setChosen] = useState<'pause' | 'resume'>();
  const mayOperate = useMay('operate');
  const action = pause ? 'resume' : 'pause';
  const close = (): void => {
    setChosen(undefined);
    onDone();
  };
  return (
    <>
      <div class="actions">
        {pause && <Badge kind="paused" />}
        {!pause && !mayOperate && <span class="muted">Not paused</span>}
        {mayOperate && (
          <button class="button" aria-label={`${label(action)} ${name}`} onClick={() => setChosen(action)}>
            {label(action)}
          </button>
        )}
      </div>
      {pause?.until && (
        <small>
          Ends <Time at={pause.until} />
        </small>
      )}
      {chosen && <PauseDialog kind={kind} name={name} action={chosen} onDone={close} />}
    </>
  );
}

function PauseDialog({ kind, name, action, onDone }: Props & { action: 'pause' | 'resume' }): JSX.Element {
  const { timeZone } = useVisit();
  async function order(readField: (name: string) => string): Promise<void> {
    const body = { reason: readField('reason'), until: readField('until') || undefined };
    await call(`/${kind}s/${encodeURIComponent(name)}/${action}`, { body });
  }
  return (
    <Dialog title={`${label(action)} ${kind} ${name}?`} confirm={label(action)} act={order} onClose={onDone}>
      <p>
        {action === 'pause'
          ? `${EFFECTS[kind]} Its alerts for late files are quiet meanwhile.`
          : 'The files that have waited are delivered, in order.'}
      </p>
      <ReasonField />
      {action === 'pause' && (
        <label class="field">
          <span>Until</span>
          <input type="datetime-local" name="until" />
          <small>In {timeZone.replaceAll('_', ' ')}. Left empty, it lasts until someone resumes it.</small>
        </label>
      )}
    </Dialog>
  );
}
