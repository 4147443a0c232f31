import { render, type JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import { LocationProvider } from 'preact-iso/router';
import type { Session } from '../shapes/session.js';
import { call, SIGNED_OUT, type ApiError } from './lib/api.js';
import { VisitContext, startVisit, type Visit } from './lib/hooks.js';
import { SignIn } from './pages/sign-in.js';
import { Shell } from './shell.js';

function Console(): JSX.Element | null {
  const [state, setState] = useState<{ visit?: Visit; notice?: string }>();
  const enter = (session: Session): void => setState({ visit: startVisit(session) });
  useEffect(() => {
    call<Session>('/session').then(enter, ({ status, message }: ApiError) =>
      setState({ notice: status === 401 ? undefined : message }),
    );
    addEventListener(SIGNED_OUT, () =>
      setState({ notice: 'your session has ended; sign in again to go on' }),
    );
  }, []);
  if (!state) return null;
  if (!state.visit) return <SignIn notice={state.notice} onSignedIn={enter} />;
  return (
    <VisitContext.Provider value={state.visit}>
      <LocationProvider>
        <Shell onSignedOut={() => setState({})} />
      </LocationProvider>
    </VisitContext.Provider>
  );
}

render(<Console />, document.body.appendChild(document.createElement('div')));
