import type { ComponentChildren, JSX } from 'preact';
import { useId, useLayoutEffect, useRef } from 'preact/hooks';
import { useSubmit } from '../lib/hooks.js';
import { Failure } from './layout.js';

interface Props {
  title: string;
  confirm: string;
  isDangerous?: boolean;
  children: ComponentChildren;
  /** If it fails, the dialog stays open and says why. */
  act(readField: (name: string) => string): Promise<void> | void;
  onClose(): void;
}

/** The browser's own dialog keeps the focus inside, closes on Escape and gives the focus back. */
export function Dialog({ title, confirm, isDangerous, children, act, onClose }: Props): JSX.Element {
  const dialog = useRef<HTMLDialogElement>(null);
  const id = useId();
  useLayoutEffect(() => dialog.current?.showModal(), []);
  const { onSubmit, isBusy, error } = useSubmit(async (readField) => {
    await act(readField);
    dialog.current?.close();
  });
  return (
    <dialog ref={dialog} aria-labelledby={id} onClose={onClose}>
      <form class="form" onSubmit={onSubmit}>
        <h2 id={id}>{title}</h2>
        {children}
        <Failure message={error} />
        <div class="actions end">
          <button type="button" class="button" onClick={() => dialog.current?.close()}>
            Cancel
          </button>
          <button class={`button ${isDangerous ? 'danger' : 'primary'}`} aria-disabled={isBusy}>
            {confirm}
          </button>
        </div>
      </form>
    </dialog>
  );
}

export function ReasonField(): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>Reason</label>
      <input
        id={id}
        name="reason"
        required
        pattern=".*\S.*"
        maxLength={500}
        autocomplete="off"
        aria-describedby={`${id}-hint`}
      />
      <small id={`${id}-hint`}>It is kept in the audit trail with your name. Give no personal data.</small>
    </div>
  );
}
