import { closeSync, openSync, readFileSync, rmSync } from 'node:fs';
import { promisify } from 'node:util';
import { once } from 'node:events';
import ssh2, { type SFTPWrapper } from 'ssh2';
import { describe, expect, onTestFinished, test } from 'vitest';
import { createClientKey, startSftp } from '../../src/app/sftp.js';
import { loadSite } from '../../src/app/site.js';
import type { Format } from '../../src/format/model/format.js';
import { discard } from '../../src/gateway/transfers/discard.js';
import { correctMappingState, readMappingState } from '../../src/gateway/transfers/mapping-state.js';
import { noteOpened, recordPartnerEvent } from '../../src/gateway/transfers/partners.js';
import { resend } from '../../src/gateway/transfers/resend.js';
import { operateOnAll } from '../../src/gateway/transfers/undo.js';
import type { Adapters } from '../../src/gateway/transport.js';
import { openLedger } from '../../src/storage/database/open.js';
import { recordDecision } from '../../src/storage/ledger/audit.js';
import { pauseDeliveries } from '../../src/storage/ledger/pause.js';
import { findLastArrivalTime } from '../../src/storage/ledger/statistics.js';
import { Home, MORNING } from './rig.js';
import { clients, DOR, EBT, expungements, MOVE } from './samples.js';

const LATER = '2026-03-02T10:00:00';
const DECISION = { who: 'admin', why: 'a test', at: new Date() };
const TAGGED = { folder: 'out', name: '{transfer}.{HHmm}', tag: true };
const STATEFUL = { ...EBT, to: { ...TAGGED, output: 'expungements' } };
const STATED = { neverProcessed: true };

const lastSequence = (home: Home) =>
  readMappingState(home.dir, 'efunds', (state) => state.collection('sequences').get('expungements'));
const lastWords = async (home: Home, id: number) =>
  (await home.details(id)).events.findLast(({ why }) => why !== null)?.message;
const pause = (home: Home) => home.ledger((ledger) => pauseDeliveries(ledger, DECISION));

async function send(home: Home, ...sequences: number[]) {
  for (const sequence of sequences) home.drop(`in/E${sequence}`, await expungements(sequence));
  await home.once();
  return home;
}

async function moved(to: object = TAGGED, rest: object = {}) {
  const home = new Home({ r: { ...MOVE, to } }, rest);
  home.drop('in/A', 'a\n');
  await home.once();
  return home;
}

describe('recall', () => {
  test('takes the files back, restores the state, and lets the same content come again', async () => {
    const home = await send(new Home({ r: STATEFUL }), 1, 2);
    const recalled = await home.order('recall', 2, { who: 'lee', why: 'wrong extract' });
    expect(recalled).toMatchObject({ status: 'recalled', deliveredAt: null });
    expect([home.list('out'), await lastSequence(home)]).toEqual([['1.0930', '1.0930.TAG'], 1]);
    const audited = await home.ledger((ledger) => ledger.selectFrom('audit').selectAll().execute());
    expect(audited).toMatchObject([{ who: 'lee', action: 'recalled', detail: 'wrong extract' }]);
    for (const order of ['recall', 'resend', 'discard'] as const)
      await expect(home.order(order, 2, STATED)).rejects.toThrow(/it was recalled by lee/);
    await send(home, 2);
    expect(await home.statuses()).toEqual(['delivered', 'recalled', 'delivered']);
  });

  test('needs a reason on the command line', async () => {
    const home = await moved();
    const { status, output } = home.cli('recall', '1');
    expect([status, output]).toEqual([2, expect.stringContaining('--reason is required')]);
    expect(await home.statuses()).toEqual(['delivered']);
  });

  test('is refused while a later transfer or a correction builds on it', async () => {
    const home = await send(new Home({ r: STATEFUL }), 1, 2);
    await expect(home.order('recall', 1)).rejects.toThrow(/transfer 2 changed the same entries/);
    expect(home.list('out')).toHaveLength(4);
    await home.order('recall', 2);
    await correctMappingState(home.dir, 'efunds', { ...DECISION, what: 'sequence' }, (state) =>
      state.collection('sequences').set('expungements', 7),
    );
    await expect(home.order('recall', 1)).rejects.toThrow(/a correction on .* changed the same entries/);
    await home.order('recall', 1, { keepState: true });
    expect([home.list('out'), await lastSequence(home)]).toEqual([[], 7]);
  });

  test('is refused for a transfer from before the journal, and for one whose journal was purged', async () => {
    const home = await send(new Home({ r: { ...STATEFUL, retention: { files: '1d' } } }), 1);
    await home.once('2026-03-05T09:00:00');
    await expect(home.order('recall', 1)).rejects.toThrow(/journal of state changes was purged/);
    expect(await home.ledger((ledger) => ledger.selectFrom('stateChanges').selectAll().execute())).toEqual(
      [],
    );
    await home.ledger((ledger) => ledger.deleteFrom('stateCommits').execute());
    await expect(home.order('recall', 1)).rejects.toThrow(/before the journal/);
  });

  test.each(['1.0930', '1.0930.TAG'])(
    'needs a statement once %s has left, and changes nothing without',
    async (name) => {
      const home = await send(new Home({ r: STATEFUL }), 1);
      rmSync(home.path(`out/${name}`));
      await expect(home.order('recall', 1)).rejects.toThrow(/has left out.*--never-processed/);
      expect([home.list('out').length, await lastSequence(home)]).toEqual([1, 1]);
      await home.order('recall', 1, STATED);
      expect([home.list('out'), await lastSequence(home)]).toEqual([[], undefined]);
    },
  );

  test('never takes another file of the same name', async () => {
    const home = await moved({ folder: 'out', name: 'SAME', overwrite: true });
    home.drop('in/B', 'b\n');
    await home.once();
    await expect(home.order('recall', 1)).rejects.toThrow(/has left/);
    await home.order('recall', 1, STATED);
    expect(home.read('out/SAME')).toBe('b\n');
    home.write('out/SAME', 'c\n');
    await home.order('recall', 2, STATED);
    expect(home.read('out/SAME')).toBe('c\n');
  });

  test('makes the list before it the current one, and does not meet a deadline', async () => {
    const home = new Home({ r: { ...DOR, to: TAGGED } });
    home.drop('in/Daily-CLIENTS-1.TXT', clients(10));
    await home.once();
    home.drop('in/Daily-CLIENTS-2.TXT', clients(100));
    await home.once(LATER);
    await home.order('recall', 2);
    const arrival = home.ledger((ledger) =>
      findLastArrivalTime(ledger, 'r', { except: '', wholeSetsOnly: true }),
    );
    expect(await arrival).toBe('2026-03-02T14:30:00.000Z');
    await home.order('resend', 1, STATED);
    home.drop('in/Daily-CLIENTS-3.TXT', clients(11));
    await home.once(LATER);
    expect(await home.statuses()).toEqual(['delivered', 'recalled', 'delivered']);
  });

  test.runIf(process.platform === 'linux')('loses to a program that has the file open', async () => {
    const home = await moved();
    const descriptor = openSync(home.path('out/1.0930'), 'r');
    for (const order of ['recall', 'resend'] as const)
      await expect(home.order(order, 1, STATED)).rejects.toThrow(/is being read/);
    closeSync(descriptor);
    expect([home.list('out'), await home.statuses()]).toEqual([['1.0930', '1.0930.TAG'], ['delivered']]);
  });
});

describe('a partner on our SFTP server', () => {
  async function signedIn() {
    const home = await moved({ folder: 'outbox/dor' }, { partners: { dor: {} } });
    const partners = { dor: { publicKeys: [createClientKey(home.path('key'))] } };
    home.configure(
      { r: { ...MOVE, to: { folder: 'outbox/dor' } } },
      { partners, sftp: { listen: '127.0.0.1:0' } },
    );
    const { config } = await loadSite(home.dir);
    const ledger = await openLedger(home.dir);
    const server = await startSftp({
      home: home.dir,
      sftp: config.sftp!,
      partners: config.partners,
      onEvent: (event) => recordPartnerEvent(ledger, home.dir, event, new Date()),
      onOpen: (path) => noteOpened({ ledger, home: home.dir, now: () => new Date() }, path),
      onProblem: (error) => expect.unreachable(error.message),
    });
    const client = new ssh2.Client();
    onTestFinished(async () => {
      client.destroy();
      await server.close();
      await ledger.destroy();
    });
    client.connect({ ...server.address, username: 'dor', privateKey: readFileSync(home.path('key')) });
    await once(client, 'ready');
    const sftp = await promisify(client.sftp).call(client);
    const ask = (method: keyof SFTPWrapper, ...args: unknown[]) =>
      promisify(sftp[method] as (...all: unknown[]) => void).call(sftp, ...args) as Promise<unknown>;
    return { home, ledger, ask };
  }

  test('wins from its first byte, and keeps its collection through a discarded resend', async () => {
    const { home, ask } = await signedIn();
    const handle = await ask('open', '/outbox/A', 'r');
    await expect(home.order('recall', 1)).rejects.toThrow(/dor has begun to read A/);
    await ask('read', handle, Buffer.alloc(2), 0, 2, 0);
    await ask('close', handle);
    await expect(home.order('recall', 1)).rejects.toThrow(/dor has collected A/);

    const { deliveredAt } = await home.order('resend', 1);
    expect(await home.order('discard', 1)).toMatchObject({ status: 'collected', deliveredAt });
    await home.once();
    expect([deliveredAt, await home.statuses()]).toEqual(['2026-03-02T14:30:00.000Z', ['collected']]);
  });

  test('does not get the end of a file that another node has taken back', async () => {
    const { home, ledger, ask } = await signedIn();
    const handle = await ask('open', '/outbox/A', 'r');
    await ledger.updateTable('deliveries').set({ revokedAt: '2026-03-02T15:00:00.000Z' }).execute();
    await expect(ask('read', handle, Buffer.alloc(2), 0, 2, 0)).rejects.toThrow(/taken this file back/);
    await expect(ask('close', handle)).rejects.toThrow(/taken this file back/);
    expect(await home.statuses()).toEqual(['delivered']);
  });
});

describe('discard', () => {
  async function discardAll(home: Home, ids: number[]) {
    const { routes } = await loadSite(home.dir);
    return home.ledger((ledger) =>
      operateOnAll(discard, ledger, routes, ids, { ...DECISION, home: home.dir }),
    );
  }

  test('undoes several transfers in the right order, or none of them', async () => {
    const home = await send(new Home({ r: STATEFUL }), 1);
    await pause(home);
    await send(home, 2, 3);
    await expect(discardAll(home, [2])).rejects.toThrow(/transfer 3 changed/);
    await expect(discardAll(home, [1, 2, 3])).rejects.toThrow(/transfer 1 cannot be discarded/);
    expect([await home.statuses(), await lastSequence(home)]).toEqual([
      ['delivered', 'received', 'received'],
      3,
    ]);
    await discardAll(home, [2, 3]);
    expect([await home.statuses(), await lastSequence(home)]).toEqual([['delivered', 'failed', 'failed'], 1]);
    await expect(home.order('resend', 2, STATED)).rejects.toThrow(/drop its file again/);
  });

  test('takes back the part that has gone', async () => {
    const to = [STATEFUL.to, { ...STATEFUL.to, folder: 'config/crossdock.yaml/wrong' }];
    const home = await send(new Home({ r: { ...EBT, to } }), 1);
    await home.order('discard', 1);
    expect([home.list('out'), await lastSequence(home)]).toEqual([[], undefined]);
  });

  test('does not forget in a restored home what may have gone since the backup', async () => {
    const home = new Home({ r: STATEFUL });
    await pause(home);
    await send(home, 1);
    await home.ledger((ledger) =>
      recordDecision(ledger, DECISION, { action: 'restored', target: '', message: '' }),
    );
    await expect(home.order('discard', 1)).rejects.toThrow(/restored.*--keep-state/);
    expect(await lastSequence(home)).toBe(1);
  });

  test('has a restored state count a guarded file that the partner has, before it is given up', async () => {
    const home = await send(new Home({ r: { ...STATEFUL, approval: 'required' } }), 1);
    await pause(home);
    await home.ledger((ledger) =>
      recordDecision(ledger, DECISION, { action: 'restored', target: '', message: '' }),
    );
    await expect(home.order('discard', 1, { keepState: true })).rejects.toThrow(/does not count it yet/);
    await home.order('release', 1);
    await home.once();
    await home.order('discard', 1, { keepState: true });
    expect([home.list('out'), await lastSequence(home)]).toEqual([[], 1]);

    await send(home, 2);
    expect(await home.order('discard', 2, { keepState: true })).toMatchObject({ status: 'failed' });
  });

  test('needs no journal for a transfer whose state is younger than the journal', async () => {
    const home = new Home({ r: STATEFUL });
    await pause(home);
    await send(home, 1);
    await home.ledger((ledger) => ledger.deleteFrom('stateCommits').execute());
    await expect(home.order('discard', 1)).rejects.toThrow(/before the journal/);
    await home.ledger((ledger) => ledger.updateTable('states').set({ version: 0 }).execute());
    expect(await home.order('discard', 1)).toMatchObject({ status: 'failed' });
  });

  test('counts an interrupted delivery as gone, even if it then found its name taken', async () => {
    const home = new Home({ r: MOVE });
    home.drop('in/A', 'a\n');
    for (const finalRename of [() => Promise.reject(new Error('cut off')), () => Promise.resolve(false)]) {
      await home.once(MORNING, (adapters: Adapters) => ({
        ...adapters,
        destination(endpoint) {
          const real = adapters.destination(endpoint);
          return { ...real, rename: (from, to) => (to === 'A' ? finalRename() : real.rename(from, to)) };
        },
      }));
    }
    await home.order('discard', 1);
    home.drop('in/B', 'a\n');
    await home.once();
    expect(await home.statuses()).toEqual(['failed', 'duplicate']);
  });
});

describe('resend', () => {
  test('leaves one copy however often it is ordered, and keeps the first time of delivery', async () => {
    const home = await moved();
    const twoTabs = await Promise.allSettled([home.order('resend', 1), home.order('resend', 1)]);
    expect([twoTabs.map(({ status }) => status).sort(), home.list('out')]).toEqual([
      ['fulfilled', 'rejected'],
      [],
    ]);
    await home.once(LATER);
    await home.order('resend', 1);
    await home.once('2026-03-02T11:00:00');
    expect(home.list('out')).toEqual(['1.1100', '1.1100.TAG']);
    expect(await home.transfers()).toMatchObject([{ deliveredAt: '2026-03-02T14:30:00.000Z' }]);
    await home.order('recall', 1);
    expect(home.list('out')).toEqual([]);
  });

  test('that is discarded after it took the only copy back gives the transfer up', async () => {
    const home = await send(new Home({ r: STATEFUL }), 1);
    await home.order('resend', 1, STATED);
    expect(await home.order('discard', 1)).toMatchObject({ status: 'failed' });
    expect(await lastSequence(home)).toBeUndefined();
  });

  test('says so if the layout has changed, and only then', async () => {
    const home = new Home({ r: DOR });
    home.drop('in/Daily-CLIENTS.TXT', clients(3));
    await home.once();
    await home.order('resend', 1, STATED);
    expect(await lastWords(home, 1)).not.toMatch(/layout/);
    await home.once();
    const { routes } = await loadSite(home.dir);
    const [[output, format]] = Object.entries(routes[0]!.formats.outputs) as [[string, Format]];
    const shorter = format.records.map((record) => ({ ...record, items: record.items.slice(0, -1) }));
    const today = {
      ...routes[0]!,
      formats: { inputs: {}, outputs: { [output]: { ...format, records: shorter } } },
    };
    await home.ledger((ledger) => resend(ledger, [today], 1, { ...DECISION, ...STATED, home: home.dir }));
    expect(await lastWords(home, 1)).toMatch(/the layout of dor.setoff has changed/);
  });
});
