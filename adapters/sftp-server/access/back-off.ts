import { setTimeout as sleep } from 'node:timers/promises';
import { createKeyedMutex } from '../../../src/common/io/mutex.js';
import { Recent } from '../recent.js';

const FREE_FAILURES = 2;
const FIRST_DELAY_MS = 500;
const LONGEST_DELAY_MS = 16_000;
const FORGET_AFTER_MS = 15 * 60_000;

export function delayAfter(failures: number): number {
  if (failures <= FREE_FAILURES) return 0;
  return Math.min(FIRST_DELAY_MS * 2 ** (failures - FREE_FAILURES - 1), LONGEST_DELAY_MS);
}

/**
 * Slows guessing without locking anybody out. The attempts of one client run one at a time, over however many
 * connections they come, and each waits out the delay that the failures before it have earned.
 */
export class BackOff {
  #failures = 0;
  #notBefore = 0;
  readonly #mutex = createKeyedMutex();

  /** Rejects without making the attempt if `gone` is aborted first. */
  withDelay<T>(gone: AbortSignal, attempt: () => Promise<T>): Promise<T> {
    return this.#mutex('attempt', async () => {
      const wait = this.#notBefore - performance.now();
      if (wait > 0) await sleep(wait, undefined, { signal: gone });
      gone.throwIfAborted();
      return attempt();
    });
  }

  failed(): void {
    this.#notBefore = performance.now() + delayAfter(++this.#failures);
  }

  succeeded(): void {
    this.#failures = 0;
    this.#notBefore = 0;
  }
}

export type BackOffs = (address: string, partner: string) => BackOff;

/** There is one back-off for each address and partner, so that a partner's mistake does not slow others behind the same proxy. */
export function createBackOffs(): BackOffs {
  const known = new Recent<BackOff>(FORGET_AFTER_MS);
  return (address, partner) => {
    const key = `${address} ${partner}`;
    const backOff = known.get(key) ?? new BackOff();
    known.set(key, backOff);
    return backOff;
  };
}
