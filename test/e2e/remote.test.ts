import { randomBytes } from 'node:crypto';
import { join } from 'node:path';
import { describe, expect, onTestFinished, test } from 'vitest';
import { getRouteHealth } from '../../src/storage/ledger/routes.js';
import { hasGpg, makeKeyring } from '../support/gpg.js';
import { startProxy } from '../support/proxy.js';
import { hasSshd, startSshd } from '../support/sshd.js';
import { Home, tagFor } from '../gateway/rig.js';
import { MOVE } from '../gateway/samples.js';

describe.skipIf(!hasSshd)('a remote', () => {
  test('that forbids rename gets nothing until it is direct, and then the file before its TAG', async () => {
    const { remote, folder } = await startSshd({ forbid: ['rename', 'posix-rename'] });
    const routes = { r: { ...MOVE, to: { remote: 'bank', path: folder, tag: true } } };
    const home = new Home(routes, { remotes: { bank: remote } });
    home.drop('in/PAY', 'one\n');
    await home.once();
    expect(await home.statuses()).toEqual(['retrying']);
    home.configure(routes, { remotes: { bank: { ...remote, direct: true } } });
    await home.once();
    expect([await home.statuses(), home.list(folder)]).toEqual([['delivered'], ['PAY', 'PAY.TAG']]);
  });

  test('that is direct and drops in mid-file is unconfirmed, and gets no TAG', async () => {
    const { remote, folder } = await startSshd();
    const proxy = await startProxy(remote.port);
    const remotes = { bank: { ...remote, port: proxy.port, direct: true } };
    const home = new Home({ r: { ...MOVE, to: { remote: 'bank', path: folder, tag: true } } }, { remotes });
    home.drop('in/PAY', 'a line\n'.repeat(500_000));
    proxy.fail('drop', 1_000_000);
    await home.once();
    await home.once();
    expect(await home.transfers()).toMatchObject([{ status: 'held', cause: 'unconfirmed' }]);
    expect(home.list(folder)).toEqual(['PAY']);
  });

  test('whose connection drops during a pull and a push loses no byte', async () => {
    const { remote, folder } = await startSshd();
    const proxy = await startProxy(remote.port);
    const from = { remote: 'bank', path: join(folder, 'in'), tag: 'none', stillFor: '0s' };
    const home = new Home(
      { r: { from, to: { remote: 'bank', path: folder } } },
      { remotes: { bank: { ...remote, port: proxy.port } } },
    );
    const content = randomBytes(6_000_000);
    home.write(join(folder, 'in/BIG'), content);
    proxy.fail('drop', 4_000_000);
    const gateway = await home.serve();
    await gateway.says(/cannot take files/);
    proxy.fail('drop', 7_000_000);
    await gateway.says(/cannot deliver[^]*delivered BIG/);
    expect(home.read(join(folder, 'BIG')) === content.toString('latin1')).toBe(true);
    expect(await home.statuses()).toEqual(['delivered']);
  });

  test('that is down is tried ever less often, across restarts, and then gets its files in order', async () => {
    const { remote, folder } = await startSshd();
    const routes = {
      push: { ...MOVE, to: { remote: 'bank', path: folder } },
      pull: { from: { remote: 'bank', path: folder, match: 'NONE' }, to: { folder: 'pulled' } },
    };
    const home = new Home(routes, { remotes: { bank: { ...remote, user: 'no-such-user' } } });
    for (const name of ['B', 'A']) home.drop(`in/${name}`, `${name}\n`);
    const dueTimes = [];
    for (let start = 0; start < 3; start++) {
      await home.once('2026-03-06T18:00:00');
      const { dueAt } = await home.ledger((ledger) => getRouteHealth(ledger, 'pull'));
      dueTimes.push([(await home.details(1)).deliveries[0]?.dueAt, dueAt].map((time) => time?.slice(17, 19)));
    }
    expect(dueTimes).toEqual([
      ['01', '01'],
      ['02', '02'],
      ['04', '04'],
    ]);
    expect((await home.details(2)).deliveries).toMatchObject([{ attempts: 0 }]);
    home.configure(routes, { remotes: { bank: remote } });
    await home.once('2026-03-09T08:00:00');
    expect([await home.statuses(), home.list(folder)]).toEqual([
      ['delivered', 'delivered'],
      ['A', 'B'],
    ]);
  });
});

test.skipIf(!hasGpg)(
  'OpenPGP at both ends: verified before use, compared by content, and readable by gpg',
  async () => {
    const { folder, gpg, remove } = makeKeyring();
    onTestFinished(remove);
    const [own, bank] = [{ file: join(folder, 'agency.key') }, join(folder, 'bank.pub')];
    const from = { ...MOVE.from, pgp: { decryptWith: own, verifyWith: bank } };
    const home = new Home({
      r: { from, to: { folder: 'out', tag: true, pgp: { encryptTo: bank, signWith: own } } },
    });
    home.write('plain', 'one\ntwo\n');
    await home.once();
    for (const [name, signer] of [
      ['FORGED', 'stranger'],
      ['PAY', 'bank'],
      ['AGAIN', 'bank'],
    ]) {
      gpg(
        '-o',
        home.path(`in/${name}.gpg`),
        '-u',
        signer!,
        '-r',
        'agency',
        '--sign',
        '--encrypt',
        home.path('plain'),
      );
      home.write(`in/${name}.gpg.TAG`, tagFor(2));
    }
    await home.once();
    expect(await home.statuses()).toEqual(['held', 'delivered', 'duplicate']);
    expect((await home.details(1)).inputs.map(({ role }) => role)).toEqual(['encrypted']);
    expect(home.list('out')).toEqual(['PAY.pgp', 'PAY.pgp.TAG']);
    expect(gpg('--status-fd', '1', '--decrypt', home.path('out/PAY.pgp'))).toMatch(
      /one\ntwo\n[^]*GOODSIG \w+ agency/,
    );
  },
);
