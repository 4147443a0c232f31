import { fileURLToPath } from 'node:url';
import { expect } from 'vitest';
import { type Home, MORNING } from '../gateway/rig.js';

const HOOK = fileURLToPath(new URL('./crash-after.js', import.meta.url));
const ONCE = ['serve', '--once', '--as-of', MORNING];

/** Runs a command, by default the gateway, and kills it after the step's effect. One that lives exits with `exit`. */
type Crash = (home: Home, args?: string[], exit?: number) => Promise<void>;

/** Calls `check` for a crash after the first effect, the second and so on, two at a time, until a run has no more. */
export async function atEveryStep(check: (crash: Crash, step: number) => Promise<void>) {
  let [next, crashes, isPastTheEnd] = [1, 0, false];
  const lane = async () => {
    while (!isPastTheEnd) {
      const step = next++;
      await check(async (home, args = ONCE, exit = 0) => {
        const options = { before: [process.execPath, '--import', HOOK], env: { CRASH_AFTER: step } };
        const { signal, status, output } = await home.start(args, options).ended;
        if (signal === 'SIGKILL') return void crashes++;
        expect(status, output).toBe(exit);
        isPastTheEnd = true;
      }, step);
    }
  };
  await Promise.all([lane(), lane()]);
  return crashes;
}
