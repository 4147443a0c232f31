import { expect, test } from 'vitest';
import { listAudit } from '../../src/storage/ledger/audit.js';
import { spoiltExtract } from '../console/rig.js';
import { Home } from '../gateway/rig.js';
import { DOR } from '../gateway/samples.js';
import { atEveryStep } from './crash-rig.js';

const REPAIR = ['repair', '1', '--record', '2', '--field', 'WS-CLI-BAL-DUE=250.00', '--reason', 'a typo'];

test('a repair that is killed at any step counts whole, or not at all', { timeout: 900_000 }, async () => {
  const outcomes = new Set<string>();
  await atEveryStep(async (crash, step) => {
    const home = new Home({ r: DOR });
    home.drop('in/Daily-CLIENTS.TXT', spoiltExtract());
    await home.once();
    await crash(home, REPAIR);
    await home.order('retry', 1);
    await home.once();

    const { status, events, outputs } = await home.details(1);
    const audit = await home.ledger((ledger) => listAudit(ledger, { limit: 9 }));
    const found = {
      events: events.filter(({ kind }) => kind === 'repaired').length,
      audited: audit.filter(({ action }) => action === 'repaired').length,
      amounts: outputs.map(({ amount }) => amount),
    };
    expect(found, `after effect ${step}`).toEqual(
      status === 'held'
        ? { events: 0, audited: 0, amounts: [] }
        : { events: 1, audited: 1, amounts: ['350.00'] },
    );
    outcomes.add(status);
  });
  expect([...outcomes].sort()).toEqual(['delivered', 'held']);
});
