import { readdirSync, readlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, test, vi } from 'vitest';
import { WriteBehind } from '../../src/common/io/sync.js';
import { scratchFolder } from '../support/scratch.js';

function timesOpen(path: string) {
  return readdirSync('/proc/self/fd').filter((descriptor) => {
    try {
      return readlinkSync(`/proc/self/fd/${descriptor}`) === path;
    } catch {
      return false;
    }
  }).length;
}

describe.skipIf(process.platform !== 'linux')('writing behind', () => {
  test('shares one descriptor among its syncs, and leaves none open', async () => {
    const path = join(scratchFolder(), 'growing');
    writeFileSync(path, 'some bytes');
    const behind = new WriteBehind(path, 0);
    for (let round = 0; round < 2; round++) {
      behind.nudge();
      behind.nudge();
      expect(timesOpen(path)).toBe(1);
      await vi.waitUntil(() => !behind.isBusy, { timeout: 60_000 });
      expect(timesOpen(path)).toBe(0);
    }
  });

  test('leaves alone a device and a file that is gone', () => {
    for (const path of ['/dev/null', join(scratchFolder(), 'gone')]) {
      const behind = new WriteBehind(path, 0);
      behind.nudge();
      expect(behind.isBusy).toBe(false);
    }
  });
});
