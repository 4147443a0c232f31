const QUIET_AT_FIRST_MS = 1_000;
const REDRAW_MS = 200;
const CLEAR_LINE = '\r\x1b[K';

export interface Progress {
  /** Takes the share that is done, from 0 to 1. */
  readonly update: (share: number) => void;
  end(): void;
}

/** Shows how far a long command has come, on standard error, and only if that is a terminal. */
export function showProgress(label: string): Progress {
  let nextDraw = performance.now() + QUIET_AT_FIRST_MS;
  let isShown = false;
  return {
    update(share) {
      if (performance.now() < nextDraw || !process.stderr.isTTY) return;
      nextDraw = performance.now() + REDRAW_MS;
      isShown = true;
      process.stderr.write(`${CLEAR_LINE}${label}: ${Math.min(99, Math.floor(share * 100))}%`);
    },
    end() {
      if (isShown) process.stderr.write(CLEAR_LINE);
    },
  };
}
