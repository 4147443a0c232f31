import { createHash } from 'node:crypto';
import { writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { openArchive } from '../../src/storage/archive/archive.js';
import { correctMappingState } from '../../src/gateway/transfers/mapping-state.js';
import { Home } from './rig.js';
import { client, clients, DOR, EBT, expungements, MOVE, submission } from './samples.js';

const LIST = { ...DOR, duplicates: 'allow', to: { folder: 'out', name: 'SETOFF.{transfer}' } };
const APPROVED_EBT = {
  ...EBT,
  approval: 'required',
  to: { folder: 'out', output: 'expungements', name: '{file}' },
};
const NEXT_DAY = '2026-03-03T11:00:00';

/** Each transfer's cause if it is held, and otherwise its status. */
async function outcomes(home: Home) {
  return (await home.transfers()).map(({ status, cause }) => (status === 'held' ? cause : status));
}

async function send(home: Home, ...contents: string[]) {
  for (const content of contents) {
    home.drop('in/Daily-CLIENTS.TXT', content);
    await home.once();
  }
}

async function release(home: Home, id: number) {
  await home.order('release', id);
  await home.once(NEXT_DAY);
}

function readState(home: Home) {
  return home.ledger((ledger) => ledger.selectFrom('stateEntries').selectAll().execute());
}

function hashOf(home: Home, path: string) {
  return createHash('sha256').update(home.read(path), 'latin1').digest('hex');
}

describe('holdIf', () => {
  test('an amount at the limit goes, and one a cent over it is held', async () => {
    const home = new Home({ r: { ...LIST, holdIf: { amountOver: '2000' } } });
    await send(
      home,
      clients(2, 1000),
      client('219090001', 1000) + client('219090002', 1000).replace('.00', '.01'),
    );
    expect(await outcomes(home)).toEqual(['delivered', 'unusual']);
    expect((await home.details(2)).reason).toMatch(
      /totals \$2,000\.01, which is over the limit of \$2,000\.00/,
    );
    expect(home.list('out')).toEqual(['SETOFF.1']);
  });

  test('a change is measured both ways against the last file that went, and shown beside it', async () => {
    const home = new Home({ r: { ...LIST, holdIf: { amountChangePercent: 20 } } });
    await send(home, clients(2, 500), clients(2, 600), clients(2, 721));
    expect((await home.details(3)).reason).toMatch(
      /\$1,442\.00, more than 20% above the \$1,200\.00 of transfer 2/,
    );
    await send(home, clients(2, 479));
    expect(await outcomes(home)).toEqual(['delivered', 'delivered', 'failed', 'unusual']);
    const { reason, totals } = await home.details(4);
    expect(reason).toMatch(/\$958\.00, more than 20% below the \$1,200\.00 of transfer 2/);
    expect(totals).toMatchObject([
      {
        runs: [
          { transferId: 4, records: 2, amount: '958.00' },
          { transferId: 2, records: 2, amount: '1200.00' },
          { transferId: 1, records: 2, amount: '1000.00' },
        ],
      },
    ]);
    expect(home.cli('log', 'show', '4').output).toMatch(
      /this file .* 2 +958\.00\n.*transfer 2 .* 2 +1200\.00/,
    );
  });

  test('an empty file goes, and is not what the next is measured against', async () => {
    const home = new Home({ r: { ...MOVE, holdIf: { recordsChangePercent: 50 } } });
    for (const [index, lines] of [4, 0, 6, 0, 10].entries()) home.drop(`in/F${index}`, 'x\n'.repeat(lines));
    await home.once();
    expect(await outcomes(home)).toEqual(['delivered', 'delivered', 'delivered', 'delivered', 'unusual']);
    await release(home, 5);
    expect(home.read('out/F4')).toBe('x\n'.repeat(10));
  });

  test('what cannot be measured is held, or refused in the config', async () => {
    const from = { folder: 'in', tag: 'none', stableFor: '0s' };
    const home = new Home({ r: { ...MOVE, from, holdIf: { recordsChangePercent: 50 } } });
    home.write('in/F', 'x\n');
    await home.once();
    expect(await home.transfers()).toMatchObject([
      { cause: 'unusual', reason: expect.stringMatching(/not counted/) },
    ]);
    home.configure({ r: { ...MOVE, holdIf: { amountOver: 5 } } });
    await expect(home.once()).rejects.toThrow(/holdIf.*no output of this route has an amount/);
  });

  test('a route that only checks a format holds a file whose total cannot be known', async () => {
    const route = { ...MOVE, format: 'pay', holdIf: { amountOver: 100 } };
    const home = new Home({ r: route }, { formats: { pay: 'config/pay.yaml' } });
    home.write(
      'config/pay.yaml',
      'encoding: ascii\nframing: crlf\namount: SUM\nrecords:\n  - { name: payment, fields: [{ name: SUM, width: 6 }] }\n',
    );
    for (const [index, line] of ['000012', '000101', '9999O9'].entries())
      home.drop(`in/F${index}`, `${line}\r\n`);
    home.cli('serve', '--once');
    expect(await outcomes(home)).toEqual(['delivered', 'unusual', 'unusual']);
    expect((await home.details(3)).reason).toMatch(/cannot be read/);
  });

  test('a retry goes by the present limits, and overrides none', async () => {
    const home = new Home({ r: { ...LIST, holdIf: { amountOver: 10 } } });
    await send(home, clients(2));
    await home.order('retry', 1);
    await home.once();
    expect(await outcomes(home)).toEqual(['unusual']);
    home.configure({ r: { ...LIST, holdIf: { amountOver: 1000 } } });
    await home.order('retry', 1);
    await home.once();
    expect(await home.details(1)).toMatchObject({ status: 'delivered', outputs: [{ amount: '200.00' }] });
  });
});

describe('a guarded file', () => {
  async function heldExpungements() {
    const home = new Home({ r: APPROVED_EBT });
    home.drop('in/E1', await expungements(1));
    await home.once();
    const findOutput = async () =>
      (await home.details(1)).outputs.find(({ label }) => label === 'expungements')!;
    return { home, findOutput };
  }

  test('changes no state, keeps later files behind it, and goes a day later as it was held', async () => {
    const { home, findOutput } = await heldExpungements();
    home.drop('in/E2', await expungements(2));
    await home.once();
    expect([await outcomes(home), await readState(home), home.list('out')]).toEqual([
      ['approval', 'received'],
      [],
      [],
    ]);
    const held = await findOutput();

    await release(home, 1);
    // The second is held only for approval, so the state has the first one's sequence number.
    expect(await outcomes(home)).toEqual(['delivered', 'approval']);
    expect([await findOutput(), hashOf(home, 'out/E1')]).toEqual([held, held.sha256]);
    expect((await home.details(1)).written).toBeGreaterThan(0);
  });

  const changeState = (home: Home) =>
    correctMappingState(
      home.dir,
      'efunds',
      { who: 'pat', why: 'a test', at: new Date(), what: 'a note' },
      (state) => state.collection('notes').set('a', 1),
    );
  const changeConfig = (home: Home) =>
    home.configure({ r: { ...APPROVED_EBT, to: { ...APPROVED_EBT.to, encoding: 'cp037' } } });
  const damage = (home: Home, path: string) => writeFileSync(openArchive(home.dir).locate(path), 'x');

  test.each([
    ['the state', changeState, /state "efunds" has changed/],
    ['the config', changeConfig, /config has changed/],
    ['the archived output', damage, /damaged/],
  ])('is made and held again if %s has changed', async (_, change, reason) => {
    const { home, findOutput } = await heldExpungements();
    const first = await findOutput();
    await change(home, first.path);
    await release(home, 1);
    expect(await home.transfers()).toMatchObject([
      { cause: 'approval', reason: expect.stringMatching(reason) },
    ]);
    const second = await findOutput();
    expect(second.id).not.toBe(first.id);
    await release(home, 1);
    expect([home.list('out'), hashOf(home, 'out/E1')]).toEqual([['E1'], second.sha256]);
  });

  test('is made and held again if it has been repaired', async () => {
    const home = new Home({ r: { ...LIST, approval: 'required' } });
    await send(home, clients(2));
    expect(
      home.cli('repair', '1', '--record', '2', '--field', 'WS-CLI-BAL-DUE=600.00', '--reason', 'a typo')
        .status,
    ).toBe(0);
    await release(home, 1);
    expect(await home.details(1)).toMatchObject({ cause: 'approval', outputs: [{ amount: '700.00' }] });
    expect(home.list('out')).toEqual([]);
  });

  test('leaves no state behind when it is discarded', async () => {
    const { home } = await heldExpungements();
    await home.order('discard', 1);
    home.drop('in/E1', await expungements(1));
    await home.once();
    expect([await outcomes(home), await readState(home)]).toEqual([['failed', 'approval'], []]);
  });

  test('needs a release for each thing that holds it, and two at once count as one', async () => {
    const home = new Home({ r: { ...LIST, approval: 'required', holdIf: { amountOver: 10 } } });
    await send(home, clients(2) + client('000000000'));
    await release(home, 1);
    expect(await outcomes(home)).toEqual(['unusual']);
    const { outputs } = await home.details(1);
    const both = await Promise.allSettled([home.order('release', 1), home.order('release', 1)]);
    expect(both.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    await home.once();
    expect([await outcomes(home), home.list('out')]).toEqual([['approval'], []]);
    await release(home, 1);
    expect(await home.details(1)).toMatchObject({ status: 'delivered', outputs, rejected: 1, written: 2 });
  });

  test('goes once, although it came twice while it was held', async () => {
    const home = new Home({ r: { ...MOVE, approval: 'required' } });
    for (const name of ['A', 'B']) home.drop(`in/${name}`, 'x\n');
    await home.once();
    await home.order('release', 1);
    await release(home, 2);
    expect([await outcomes(home), home.list('out')]).toEqual([['delivered', 'duplicate'], ['A']]);
  });

  test('may be a scheduled batch, which later files do not join', async () => {
    const home = new Home({
      r: {
        from: { folder: 'in', tag: 'none', stableFor: '0s' },
        mapping: 'fsfn-to-florida',
        collate: { at: '10:00' },
        approval: 'required',
        to: { folder: 'out' },
      },
    });
    home.write('in/a.xml', await submission(1));
    await home.once();
    await home.once('2026-03-02T10:01:00');
    home.write('in/b.xml', await submission(2));
    await home.once('2026-03-02T12:00:00');
    await home.once(NEXT_DAY);
    expect(await outcomes(home)).toEqual(['approval', 'received']);
    await release(home, 1);
    expect(await home.transfers()).toMatchObject([
      { status: 'delivered', read: 1 },
      { cause: 'approval', read: 1 },
    ]);
  });
});

test('releasing a file of which nothing would be left needs its own confirmation', async () => {
  const home = new Home({ r: LIST });
  await send(home, client('000000000'));
  await expect(home.order('release', 1)).rejects.toThrow(/nothing would be left.*--allow-empty/);
  expect(await outcomes(home)).toEqual(['rejects']);
  expect(home.cli('release', '1', '--allow-empty')).toMatchObject({ status: 0 });
});

test('doctor warns of a route that moves money and has no guard', async () => {
  const on = (folder: string, route: object) => ({
    ...route,
    from: { folder },
    to: { folder: `out/${folder}` },
  });
  const home = new Home({
    cash: on('a', EBT),
    debts: on('b', DOR),
    safe: on('c', APPROVED_EBT),
    move: on('d', MOVE),
  });
  const { output } = home.cli('doctor');
  expect(output.match(/\w+(?= moves money)/g)).toEqual(['cash', 'debts']);
});
