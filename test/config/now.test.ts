import { mkdirSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterEach, expect, test, vi } from 'vitest';
import { resolveNow } from '../../src/config/now.js';
import { scratchFolder } from '../support/scratch.js';

afterEach(() => vi.useRealTimers());

// Guam is ten hours ahead of UTC all year.
test.each([
  'timeZone: Pacific/Guam\n',
  '\uFEFFtimeZone: Pacific/Guam\r\n',
  '{ timeZone: Pacific/Guam }',
  '{\n  "timeZone": "Pacific/Guam"\n}',
  'timeZone:\n  Pacific/Guam\n',
  'timeZone: &zone Pacific/Guam\n',
  '  routes:\n    a:\n      timeZone: UTC\n  timeZone: Pacific/Guam\n',
])("a command keeps the home's time, with the config %j", async (config) => {
  const home = scratchFolder();
  mkdirSync(join(home, 'config'));
  writeFileSync(join(home, 'config/crossdock.yaml'), config);
  vi.setSystemTime('2026-03-02T20:30:00Z');
  expect(await resolveNow({ home })).toBe('2026-03-03T06:30:00');
});
