import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { call } from '../lib/api.js';
import { useVisit, useSubmit } from '../lib/hooks.js';
import { label } from '../lib/words.js';
import { Dialog } from './dialog.js';
import { Icon } from './icon.js';

export function Account({ onSignedOut }: { onSignedOut(): void }): JSX.Element {
  const { name, role, via } = useVisit();
  const [isChanging, setChanging] = useState(false);
  const signOut = useSubmit(() => call('/session', { method: 'DELETE' }).then(onSignedOut));
  return (
    <div class="account">
      <div class="grow">
        <strong title={name}>{name}</strong>
        <small role="status">{signOut.error ? 'Could not sign out' : label(role)}</small>
      </div>
      {via === 'password' && (
        <form onSubmit={signOut.onSubmit}>
          <button
            type="button"
            title="Change password"
            aria-label="Change password"
            onClick={() => setChanging(true)}
          >
            <Icon name="key" />
          </button>
          <button title="Sign out" aria-label="Sign out">
            <Icon name="out" />
          </button>
        </form>
      )}
      {isChanging && <PasswordDialog onClose={() => setChanging(false)} />}
    </div>
  );
}

function PasswordDialog({ onClose }: { onClose(): void }): JSX.Element {
  async function change(readField: (name: string) => string): Promise<void> {
    if (readField('password') !== readField('again'))
      throw new Error('the new password was typed in two different ways');
    await call('/session/password', {
      body: { current: readField('current'), password: readField('password') },
    });
  }
  return (
    <Dialog title="Change your password" confirm="Change password" act={change} onClose={onClose}>
      <p class="muted">Use at least 12 characters. Your other sessions will end.</p>
      <label class="field">
        <span>Current password</span>
        <input name="current" type="password" autocomplete="current-password" required />
      </label>
      <label class="field">
        <span>New password</span>
        <input name="password" type="password" autocomplete="new-password" required />
      </label>
      <label class="field">
        <span>New password again</span>
        <input name="again" type="password" autocomplete="new-password" required />
      </label>
    </Dialog>
  );
}
