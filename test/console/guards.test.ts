import { expect, test } from 'vitest';
import { addEvent } from '../../src/storage/ledger/changes.js';
import { listAudit } from '../../src/storage/ledger/audit.js';
import { clients, DOR } from '../gateway/samples.js';
import { consoleHome, openConsole, SETUP } from './rig.js';

const reason = 'checked';

test.each(['operator', 'Operator (as crossdock)', 'pat (as operator)'])(
  'a file that %s repaired must be approved by someone else',
  async (who) => {
    const home = consoleHome({ dor: { ...DOR, approval: 'required' } });
    home.drop('in/Daily-CLIENTS.TXT', clients(2));
    await home.once();
    const { as, ledger } = await openConsole(home);
    await addEvent(ledger, 1, SETUP.at.toISOString(), {
      kind: 'repaired',
      message: 'record 1',
      who,
      why: 'typo',
    });
    const refusal = await as('operator', '/transfers/1/release', { reason });
    expect([refusal.status, await refusal.text()]).toEqual([409, expect.stringContaining('someone else')]);
    expect((await as('admin', '/transfers/1/release', { reason })).status).toBe(200);
  },
);

test('an operator pauses and resumes a route, and a viewer only sees that', async () => {
  const { as, json, ledger } = await openConsole(consoleHome());
  expect((await as('viewer', '/routes/dor/pause', { reason })).status).toBe(403);
  expect((await as('operator', '/partners/nobody/pause', { reason })).status).toBe(409);
  expect((await as('operator', '/routes/dor/pause', { reason, until: 'soon' })).status).toBe(400);
  for (const until of ['2026-03-03T06:00', '2026-03-03T11:00:00Z', '2026-03-03T03:00:00-08:00']) {
    await as('operator', '/routes/dor/pause', { reason, until });
    expect(await (await as('viewer', '/pauses')).json()).toMatchObject([
      { kind: 'route', name: 'dor', who: 'operator', until: '2026-03-03T11:00:00.000Z' },
    ]);
  }
  expect((await json('/overview')).attention).toMatchObject([{ kind: 'paused', route: 'dor' }]);
  const both = await Promise.all([1, 2].map(() => as('operator', '/routes/dor/resume', { reason })));
  expect(both.map(({ status }) => status).sort()).toEqual([204, 409]);
  expect(await listAudit(ledger, { action: 'resumed', limit: 9 })).toMatchObject([{ who: 'operator' }]);
});
