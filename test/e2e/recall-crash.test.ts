import { expect, test } from 'vitest';
import { readMappingState } from '../../src/gateway/transfers/mapping-state.js';
import { Home } from '../gateway/rig.js';
import { EBT, expungements } from '../gateway/samples.js';
import { atEveryStep } from './crash-rig.js';

const SLOW = { timeout: 900_000 };
const OUT = { folder: 'out', output: 'expungements', name: '{HHmm}', tag: true };
const BLOCKED = { ...OUT, folder: 'config/crossdock.yaml/wrong' };
const FIRST_COPY = ['0930', '0930.TAG'];

/** Each command, the destinations of its route, and the status, files and state before and after it. */
const CASES = [
  ['recall', [OUT], ['delivered', FIRST_COPY, 1], ['recalled', [], undefined]],
  ['discard', [OUT, BLOCKED], ['retrying', FIRST_COPY, 1], ['failed', [], undefined]],
  ['resend', [OUT], ['delivered', FIRST_COPY, 1], ['delivered', ['1000', '1000.TAG'], 1]],
] as const;

test.each(CASES)(
  '%s that is killed at any step is done whole or not at all',
  SLOW,
  async (command, to, before, after) => {
    const file = await expungements(1);
    const statement = command === 'resend' ? ['--never-processed'] : [];
    const outcomes = new Set<boolean>();
    const crashes = await atEveryStep(async (crash, step) => {
      const home = new Home({ r: { ...EBT, to } });
      home.drop('in/E', file);
      await home.once();
      await crash(home, [command, '1', '--reason', 'a test', ...statement]);
      const at = `after effect ${step}`;
      expect(home.list('out').includes('0930.TAG') && !home.list('out').includes('0930'), at).toBe(false);

      await home.once('2026-03-02T10:00:00');
      const { status, events } = await home.details(1);
      const sequence = await readMappingState(home.dir, 'efunds', (state) =>
        state.collection('sequences').get('expungements'),
      );
      const isDone = events.some(({ why }) => why === 'a test');
      expect([status, home.list('out'), sequence], at).toEqual(isDone ? after : before);
      outcomes.add(isDone);
    });
    expect([crashes > 5, outcomes.size]).toEqual([true, 2]);
  },
);
