import type { AuthContext, AuthenticationType, Connection } from 'ssh2';
import type { ServerOptions } from '../options.js';
import type { BackOffs } from './back-off.js';
import { type Credential, authenticate, type Partner } from './partner.js';

/** Enough for an agent that offers several keys. */
const MAX_ATTEMPTS = 10;
/** Stands for a user name that is no partner's, which may be a password typed in the wrong place. */
const UNKNOWN = '(unknown)';

/** What all connections share. */
export interface SignInContext {
  readonly options: ServerOptions;
  readonly backOffs: BackOffs;
  partners(): ReadonlyMap<string, Partner>;
}

/** The connection that is signing in. */
interface Caller {
  readonly address: string;
  readonly gone: AbortSignal;
  /** Lets in a caller who has proved who it is, or gives the reason why not. */
  admit(name: string, credential: Credential): string | undefined;
  hangUp(): void;
}

/** Answers a connection's attempts to sign in. Gives a function that records the refusal, if none succeeded. */
export function handleSignIn(client: Connection, server: SignInContext, caller: Caller): () => Promise<void> {
  const { onEvent, onProblem, legacyAlgorithms } = server.options;
  const { address, gone } = caller;
  let attempts = 0;
  let name = UNKNOWN;
  /** Every reason is kept, since a client whose key is refused may go on to try a password that it never had. */
  const reasons = new Set<string>();

  const methods = (): AuthenticationType[] =>
    [...server.partners().values()].some(({ passwordHash }) => passwordHash)
      ? ['publickey', 'password']
      : ['publickey'];

  async function decide(context: AuthContext): Promise<void> {
    const partner = server.partners().get(context.username);
    name = partner?.name ?? UNKNOWN;
    const backOff = server.backOffs(address, name);
    const result = await backOff.withDelay(gone, async () => {
      const outcome = await authenticate({ context, partner, address, legacyAlgorithms });
      if (outcome.kind === 'proved') backOff.succeeded();
      // An agent offers its keys one after another, and that is one failure.
      if (outcome.kind === 'refused' && (context.method === 'password' || reasons.size === 0))
        backOff.failed();
      return outcome;
    });
    if (result.kind === 'key-acceptable') return context.accept();
    if (result.kind === 'refused') {
      reasons.add(result.reason);
      return context.reject(methods());
    }
    const reason = caller.admit(name, result.credential);
    reasons.clear();
    if (reason !== undefined) {
      reasons.add(reason);
      return caller.hangUp();
    }
    const { method, fingerprint } = result.credential;
    await onEvent({ kind: 'signed-in', partner: name, address, method, fingerprint });
    context.accept();
  }

  client.on('authentication', (context) => {
    if (++attempts > MAX_ATTEMPTS) return caller.hangUp();
    if (context.method === 'none') return context.reject(methods());
    decide(context).catch((error: Error) => {
      if (!gone.aborted) onProblem(error);
      caller.hangUp();
    });
  });

  return async () => {
    if (reasons.size > 0)
      await onEvent({ kind: 'refused', partner: name, address, reason: [...reasons].join('; ') });
  };
}
