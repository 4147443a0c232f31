import { cpSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { describe, expect, test } from 'vitest';
import { checkPassword } from '../../src/auth/sessions.js';
import { openLedger } from '../../src/storage/database/open.js';
import { actions, extracts, linesOf } from '../mappings/shared/debt-files.js';
import { newSite } from '../mappings/shared/debt-site.js';
import { tagFor } from '../gateway/rig.js';
import { clients } from '../gateway/samples.js';
import { crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

/**
 * Each fixture was made by the release that it is named after, and is never made again. It has delivered a list of
 * two clients to DOR and one debt of $500.00 to TOP, and holds a list of four whose last SSN is zeros.
 */
describe.each(readdirSync('test/fixtures').filter((name) => name.startsWith('home-')))('%s', (fixture) => {
  function copyOfHome() {
    const home = scratchFolder();
    cpSync(join('test/fixtures', fixture), home, { recursive: true });
    return home;
  }

  test('opens whole, and goes on from where it was', () => {
    const home = copyOfHome();
    const drop = (path: string, text: string) => {
      mkdirSync(dirname(join(home, path)), { recursive: true });
      writeFileSync(join(home, path), text);
      writeFileSync(join(home, `${path}.TAG`), tagFor(linesOf(text).length));
    };
    expect(crossdock(home, 'verify')).toMatchObject({
      status: 0,
      stdout: expect.stringContaining('10 archived files'),
    });

    expect(crossdock(home, 'release', '3').status).toBe(0);
    drop('inbox/dor/Daily-CLIENTS.TXT', clients(2));
    for (const [name, text] of Object.entries(extracts([{ cents: 450_00 }]))) drop(`inbox/top/${name}`, text);
    // The list of two repeats the one that the release delivered, after the list of four, so it is held.
    expect(crossdock(home, 'serve', '--once', '--as-of', '2026-03-09T09:30').status).toBe(1);

    const log: { route: string; status: string; cause: string | null }[] = JSON.parse(
      crossdock(home, 'log', '--json').stdout,
    );
    const statuses = (of: string) => log.filter(({ route }) => route === of).map(({ status }) => status);
    expect(statuses('crs-to-dor')).toEqual(['held', 'delivered', 'delivered']);
    expect(log.find(({ status }) => status === 'held')?.cause).toBe('repeat');
    expect(readFileSync(join(home, 'outbox/dor/SETOFF.D260309.T0930'))).toHaveLength(3 * 110);
    expect(actions(readFileSync(join(home, 'outbox/top/TOP.D260309'), 'utf8'))).toEqual(['S1 5000']);
  });

  test('keeps the state of the command line', async () => {
    const site = newSite(join(copyOfHome(), 'state'));
    expect((await site.update('03-09', [{ cents: 450_00 }])).sent).toEqual(['S1 5000']);
  });

  test('lets its user sign in', async () => {
    const ledger = await openLedger(copyOfHome());
    const attempt = {
      name: 'auditor',
      password: 'correct horse battery',
      address: '127.0.0.1',
      at: new Date(),
    };
    expect(await checkPassword(ledger, attempt).finally(() => ledger.destroy())).toMatchObject({
      role: 'viewer',
    });
  });
});
