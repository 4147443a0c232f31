import { createContext } from 'preact';
import { useContext, useEffect, useState } from 'preact/hooks';
import type { Permission } from '../../../auth/permissions.js';
import type { Session } from '../../shapes/session.js';
import { call, type ApiError } from './api.js';

export interface Visit extends Session {
  /** How far the gateway's clock is ahead of this machine's. */
  readonly clockLeadMs: number;
}

export const VisitContext = createContext<Visit | undefined>(undefined);

export function startVisit(session: Session): Visit {
  return { ...session, clockLeadMs: Date.parse(session.now) - Date.now() };
}

export function useVisit(): Visit {
  const visit = useContext(VisitContext);
  if (!visit) throw new Error('nobody is signed in');
  return visit;
}

export function useMay(permission: Permission): boolean {
  return useVisit().permissions.includes(permission);
}

export interface Loading<T> {
  /** While a new path loads, this is still the data of the last one, so that the page does not flicker. */
  readonly data?: T;
  readonly isCurrent: boolean;
  readonly error?: ApiError;
  reload(): void;
}

/** A refresh waits this many times as long as the last request took, so that an open page never burdens the gateway. */
const PAUSE_FACTOR = 20;

/** Loads from the API and, given `everyMs`, keeps the answer fresh while the page can be seen. */
export function useData<T>(path: string, everyMs?: number): Loading<T> {
  const [state, setState] = useState<{ path?: string; data?: T; error?: ApiError }>({});
  const [round, setRound] = useState(0);

  useEffect(() => {
    const stop = new AbortController();
    let timer: ReturnType<typeof setTimeout> | undefined;
    async function load(isRefresh: boolean): Promise<void> {
      const began = performance.now();
      const isWanted = !isRefresh || !document.hidden;
      const outcome = isWanted && (await fetchOutcome<T>(path, stop.signal, isRefresh));
      if (stop.signal.aborted) return;
      if (outcome)
        setState((before) => ({ path, data: before.path === path ? before.data : undefined, ...outcome }));
      if (everyMs) timer = setTimeout(() => void load(true), Math.max(everyMs, pauseAfter(began)));
    }
    void load(false);
    return () => {
      stop.abort();
      clearTimeout(timer);
    };
  }, [path, everyMs, round]);

  return { ...state, isCurrent: state.path === path, reload: () => setRound((before) => before + 1) };
}

function pauseAfter(began: number): number {
  return Math.min(30_000, (performance.now() - began) * PAUSE_FACTOR);
}

function fetchOutcome<T>(
  path: string,
  signal: AbortSignal,
  isRefresh: boolean,
): Promise<{ data: T } | { error: ApiError }> {
  return call<T>(path, { signal, isRefresh }).then(
    (data) => ({ data }),
    (error: ApiError) => ({ error }),
  );
}

export interface Submission {
  readonly isBusy: boolean;
  readonly error?: string;
  onSubmit(event: SubmitEvent): void;
}

/** Submits a form through `act`, ignores a second submit meanwhile, and keeps any error for the form to show. */
export function useSubmit(act: (readField: (name: string) => string) => Promise<void> | void): Submission {
  const [state, setState] = useState<Omit<Submission, 'onSubmit'>>({ isBusy: false });
  async function submit(form: FormData): Promise<void> {
    setState({ isBusy: true });
    try {
      await act((name) => String(form.get(name) ?? ''));
      setState({ isBusy: false });
    } catch (error) {
      setState({ isBusy: false, error: (error as Error).message });
    }
  }
  return {
    ...state,
    onSubmit(event) {
      event.preventDefault();
      if (!state.isBusy) void submit(new FormData(event.currentTarget as HTMLFormElement));
    },
  };
}
