import { useEffect, useState } from 'preact/hooks';
import { call, type ApiError } from './api.js';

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
