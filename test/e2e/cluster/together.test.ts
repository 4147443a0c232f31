import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import type { AddressInfo } from 'node:net';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import SftpClient from 'ssh2-sftp-client';
import { expect, onTestFinished, test } from 'vitest';
import { createClientKey } from '../../../src/app/sftp.js';
import { Balancer } from '../../../src/gateway/cluster/assignments.js';
import { verifyAudit } from '../../../src/storage/ledger/audit.js';
import { addToken } from '../../../src/auth/tokens.js';
import { addUser } from '../../../src/auth/users.js';
import { eventually } from '../../gateway/rig.js';
import { submission } from '../../gateway/samples.js';
import { scratchFolder } from '../../support/scratch.js';
import { lane, routesOf, sharedHome, untilDelivered, untilShared } from './rig.js';

test('nodes start at the same moment on a new home, and any serves partners and admins', async () => {
  const key = join(scratchFolder(), 'key');
  // It would wait an hour for an upload that it was not told of.
  const echo = { from: { folder: 'inbox/dor', tag: 'none', stillFor: '1h' }, to: { folder: 'outbox/dor' } };
  const home = await sharedHome(
    { echo },
    {
      sftp: { listen: '127.0.0.1:0' },
      console: { listen: '127.0.0.1:0' },
      partners: { dor: { publicKeys: [createClientKey(key)] } },
    },
  );
  const nodes = await Promise.all([home.serve(), home.serve(), home.serve()]);
  const hostKeys = nodes.map((node) => /"hostKey":"(.*?)"/.exec(node.output())?.[1]);
  expect(hostKeys).toEqual(nodes.map(() => expect.stringContaining(hostKeys[0]!)));

  for (const [index, node] of nodes.entries()) {
    const [, port] = await node.says(/"port":(\d+)/);
    const sftp = new SftpClient();
    await sftp.connect({
      host: '127.0.0.1',
      port: Number(port),
      username: 'dor',
      privateKey: readFileSync(key),
    });
    await sftp.put(Buffer.from(`by way of node ${index}`), `/inbox/F${index}`);
    await eventually(() => expect(home.list('outbox/dor')).toContain(`F${index}`));
    expect(String(await sftp.get(`/outbox/F${index}`))).toBe(`by way of node ${index}`);
    await sftp.end();
  }
  await eventually(async () => expect(await home.statuses()).toEqual(nodes.map(() => 'collected')));

  const setup = { who: 'setup', at: new Date() };
  const { secret } = await home.ledger(async (ledger) => {
    await addUser(ledger, setup, { name: 'admin', role: 'admin' });
    return addToken(ledger, setup, { user: 'admin', label: 'test', days: 1 });
  });
  const resends = nodes.map(async (node, index) => {
    const [, url] = await node.says(/the console is at ([^"]*)/);
    const response = await fetch(`${url}/api/transfers/${index + 1}/resend`, {
      method: 'POST',
      headers: { authorization: `Bearer ${secret}`, 'content-type': 'application/json' },
      body: JSON.stringify({ reason: 'a test' }),
    });
    expect(response.status, await response.text()).toBe(200);
  });
  await Promise.all(resends);
  expect(await home.ledger(verifyAudit)).toMatchObject({ entries: 5, problems: [] });

  for (const node of nodes) node.child.kill('SIGTERM');
  for (const node of nodes) expect(await node.ended).toMatchObject({ status: 0 });
  expect(home.list('data/archive/work')).toEqual([]);
  expect(home.list('data')).not.toContain('ledger.db');
});

test('a schedule fires once and an alert is sent once, through a takeover', async () => {
  const posts: string[] = [];
  const receiver = createServer((request, response) => {
    void text(request).then((body) => response.end(() => posts.push(body)));
  }).listen(0, '127.0.0.1');
  await once(receiver, 'listening');
  onTestFinished(() => void receiver.close());
  const hook = `http://127.0.0.1:${(receiver.address() as AddressInfo).port}/`;

  const batch = {
    from: { folder: 'in/batch', tag: 'none', stillFor: '0s' },
    mapping: 'fsfn-to-florida',
    collate: { at: '10:00', whenEmpty: 'send' },
    to: { folder: 'out/batch', name: 'T{HHmmss}' },
  };
  const home = await sharedHome({ batch, other: lane('other') }, { alerts: { webhook: { url: hook } } });
  home.write('in/batch/1.xml', await submission(1));
  await home.once('2026-03-02T09:00:00');
  home.drop('in/other/short', 'one\n', 2);
  const nodes = [0, 1].map(() => home.start(['serve', '--as-of', '2026-03-02T10:00']));
  await untilShared(nodes, 1);
  const sent = () => home.ledger((ledger) => ledger.selectFrom('notices').select('sentAt').execute());
  await eventually(async () => expect(await sent()).toEqual([{ sentAt: expect.any(String) }]));
  await eventually(async () => expect(await home.statuses()).toEqual(['delivered', 'held']));

  // The new node has to take over the schedule and the alerts, and shows that it has by a file and an alert.
  for (const node of nodes) node.child.kill('SIGKILL');
  home.start(['serve', '--as-of', '2026-03-02T10:00']);
  home.write('in/batch/2.xml', await submission(2));
  await eventually(() => expect(home.list('in/batch')).toEqual([]));
  home.drop('in/other/shorter', '', 2);
  await eventually(() => expect(posts.at(-1)).toContain('shorter'));
  expect(posts).toHaveLength(2);
  expect(await home.statuses()).toEqual(['delivered', 'held', 'received', 'held']);
  expect(home.list('out/batch')).toHaveLength(1);
});

test('a route that only one node has loaded is run by that node, and a single run leaves it alone', async () => {
  const home = await sharedHome({ a: lane('a'), b: lane('b') });
  const [reloaded, stale] = await Promise.all([home.serve(), home.serve()]);
  await untilShared([reloaded, stale], 1);
  const routes = Object.fromEntries(['a', 'b', 'c', 'd', 'e'].map((name) => [name, lane(name)]));
  home.configure(routes, { ledger: { url: home.url } });
  reloaded.child.kill('SIGHUP');
  await eventually(() => expect(routesOf(reloaded)).toEqual(expect.arrayContaining(['c', 'd', 'e'])));
  home.drop('in/e/F', 'one\n');
  await untilDelivered(home, 1);

  const { status, output } = await home.start(['serve', '--once']).ended;
  expect({ status, output }).toEqual({
    status: 0,
    output: expect.stringContaining('route e is left to the node'),
  });
});

test('routes are shared by number, given up only to a newcomer, and never left without a node', () => {
  const balancer = new Balancer();
  expect(balancer.change({ nodes: 1, routes: 4, own: 0, free: ['a', 'b', 'c', 'd'] }, 0)).toBe(4);
  expect(balancer.change({ nodes: 2, routes: 4, own: 4, free: [] }, 400)).toBe(-2);
  expect(balancer.change({ nodes: 2, routes: 4, own: 2, free: ['c', 'd'] }, 800)).toBe(0);
  expect(balancer.change({ nodes: 2, routes: 4, own: 2, free: ['d'] }, 2_400)).toBe(1);
  expect(balancer.change({ nodes: 2, routes: 4, own: 3, free: [] }, 2_800)).toBe(0);
});
