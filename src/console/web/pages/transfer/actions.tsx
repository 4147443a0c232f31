import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Choice, TransferDetails } from '../../../shapes/transfers.js';
import { call } from '../../lib/api.js';
import { useMay } from '../../lib/hooks.js';
import { label } from '../../lib/words.js';
import { Dialog, ReasonField } from '../../parts/dialog.js';

const STATEMENTS = {
  allowEmpty: 'Nothing of a file is left without its rejected records. Release it all the same.',
  neverProcessed: 'This file moves money. The partner has stated that it never processed it.',
  keepState: "Leave the mapping's state as it is, so that it still counts this file as sent.",
} as const;

/** A statement that is not required is about a file that has left, whether or not it moves money. */
const OPTIONAL_STATEMENTS = {
  ...STATEMENTS,
  neverProcessed: 'A file has left our folder, and the partner has stated that it never processed it.',
} as const;

interface Props {
  transfer: TransferDetails;
  onDone(): void;
}

export function Actions({ transfer, onDone }: Props): JSX.Element | null {
  // The transfer as it was when the operator chose, so that the order is refused if it has changed since.
  const [chosen, setChosen] = useState<{ choice: Choice; transfer: TransferDetails }>();
  if (!useMay('operate')) return null;
  const close = (): void => {
    setChosen(undefined);
    onDone();
  };
  return (
    <>
      {transfer.choices.map((choice, index) => (
        <button
          key={choice.action}
          class={`button ${index === 0 && transfer.status === 'held' && choice.action !== 'discard' ? 'primary' : ''}`}
          onClick={() => setChosen({ choice, transfer })}
        >
          {label(choice.action)}
        </button>
      ))}
      {chosen && <OrderDialog {...chosen} onDone={close} />}
    </>
  );
}

function OrderDialog({
  choice: { action, effect, statement, optionalStatements = [] },
  transfer,
  onDone,
}: Props & { choice: Choice }): JSX.Element {
  const destinations = [...new Set(transfer.deliveries.map(({ destination }) => destination))];
  async function order(readField: (name: string) => string): Promise<void> {
    const asked = statement ? [statement, ...optionalStatements] : optionalStatements;
    const stated = Object.fromEntries(asked.map((name) => [name, readField(name) === 'on']));
    const body = {
      reason: readField('reason'),
      to: readField('to') || undefined,
      seen: transfer.updatedAt,
      ...stated,
    };
    await call(`/transfers/${transfer.id}/${action}`, { body });
  }
  return (
    <Dialog
      title={`${label(action)} transfer ${transfer.id}?`}
      confirm={label(action)}
      isDangerous={action === 'discard' || action === 'recall'}
      act={order}
      onClose={onDone}
    >
      <p>{effect}</p>
      <ReasonField />
      {action === 'resend' && destinations.length > 1 && (
        <label class="field">
          <span>Destination</span>
          <select name="to">
            <option value="">
              {transfer.cause === 'unconfirmed' ? 'Those that are unconfirmed' : 'All of them'}
            </option>
            {destinations.map((destination) => (
              <option value={destination}>{destination}</option>
            ))}
          </select>
        </label>
      )}
      {statement && (
        <label class="statement">
          <input type="checkbox" name={statement} required /> {STATEMENTS[statement]}
        </label>
      )}
      {optionalStatements.map((name) => (
        <label class="statement">
          <input type="checkbox" name={name} /> {OPTIONAL_STATEMENTS[name]}
        </label>
      ))}
    </Dialog>
  );
}
