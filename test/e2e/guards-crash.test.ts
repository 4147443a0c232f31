import { expect, test } from 'vitest';
import { EXIT } from '../../src/app/terminal.js';
import { listAudit } from '../../src/storage/ledger/audit.js';
import { listPauses } from '../../src/storage/ledger/pause.js';
import { eagerPartner } from '../gateway/eager-partner.js';
import { Home } from '../gateway/rig.js';
import { EBT, expungements } from '../gateway/samples.js';
import { atEveryStep } from './crash-rig.js';

const SLOW = { timeout: 900_000 };
const ROUTE = { ...EBT, approval: 'required', to: { folder: 'out', output: 'expungements', name: '{file}' } };

/** The file went once, as it was held, and the next passes its checks only if the state has the first exactly once. */
async function expectSentOnce(home: Home, partner: ReturnType<typeof eagerPartner>, step: number) {
  home.drop('in/E2', await expungements(2));
  await home.once();
  const { outputs, events } = await home.details(1);
  expect(
    {
      taken: partner.taken().map(({ name }) => name),
      outputs: outputs.map(({ label }) => label),
      holds: events.filter(({ kind }) => kind === 'held').length,
      causes: (await home.transfers()).map(({ cause }) => cause),
    },
    `after effect ${step}`,
  ).toEqual({ taken: ['E1'], outputs: ['expungements', 'repayments'], holds: 1, causes: [null, 'approval'] });
}

test('a crash at every step of holding a file for approval', SLOW, async () => {
  const content = await expungements(1);
  const crashes = await atEveryStep(async (crash, step) => {
    const home = new Home({ r: ROUTE });
    const partner = eagerPartner(home.path('out'));
    await home.once();
    home.drop('in/E1', content);
    await crash(home, undefined, EXIT.dataFailed);
    await home.once();
    expect(partner.taken(), `after effect ${step}`).toEqual([]);
    await home.order('release', 1);
    await expectSentOnce(home, partner, step);
  });
  expect(crashes).toBeGreaterThan(5);
});

test('a crash at every step of sending a file that was approved', SLOW, async () => {
  const content = await expungements(1);
  const crashes = await atEveryStep(async (crash, step) => {
    const home = new Home({ r: ROUTE });
    const partner = eagerPartner(home.path('out'));
    home.drop('in/E1', content);
    await home.once();
    await home.order('release', 1);
    await crash(home);
    partner.taken();
    await expectSentOnce(home, partner, step);
  });
  expect(crashes).toBeGreaterThan(3);
});

test('a pause and its audit entry are one effect', SLOW, async () => {
  const crashes = await atEveryStep(async (crash) => {
    const home = new Home({ r: ROUTE });
    await home.once();
    await crash(home, ['pause', '--route', 'r']);
    const recorded = await home.ledger((ledger) =>
      Promise.all([listPauses(ledger, new Date()), listAudit(ledger, { limit: 9 })]),
    );
    expect(recorded).toMatchObject([[{ name: 'r' }], [{ action: 'paused' }]]);
  });
  expect(crashes).toBe(1);
});
