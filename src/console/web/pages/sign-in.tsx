import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import type { Session } from '../../shapes/session.js';
import { call } from '../lib/api.js';
import { useSubmit } from '../lib/hooks.js';
import { sentence } from '../lib/words.js';
import { Failure, Heading, Notice } from '../parts/layout.js';

export function SignIn({
  notice,
  onSignedIn,
}: {
  notice?: string;
  onSignedIn(session: Session): void;
}): JSX.Element {
  const name = useRef<HTMLInputElement>(null);
  useEffect(() => name.current?.focus(), []);
  const { onSubmit, isBusy, error } = useSubmit(async (readField) =>
    onSignedIn(
      await call<Session>('/session', { body: { name: readField('name'), password: readField('password') } }),
    ),
  );
  return (
    <main class="sign-in">
      <div class="brand">
        <img src="/icon.svg" alt="" /> Crossdock
      </div>
      <form class="card form" method="post" onSubmit={onSubmit}>
        <Heading title="Sign in" about="See what happened to any file, and fix it." />
        {notice && !error && <Notice tone="info">{sentence(notice)}.</Notice>}
        <Failure message={error} />
        <label class="field">
          <span>User name</span>
          <input
            ref={name}
            name="name"
            autocomplete="username"
            autocapitalize="none"
            spellcheck={false}
            required
          />
        </label>
        <label class="field">
          <span>Password</span>
          <input name="password" type="password" autocomplete="current-password" required />
        </label>
        <button class="button primary" aria-disabled={isBusy}>
          Sign in
        </button>
      </form>
      <p>
        Lost your password? An admin resets it with <code>crossdock user password</code>.
      </p>
    </main>
  );
}
