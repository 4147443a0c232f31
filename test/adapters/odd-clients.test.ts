import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { expect, it } from 'vitest';
import { PATIENCE, startRig } from './server-rig.js';

it('lets no client resume a file that has been taken', async () => {
  const rig = await startRig();
  const [{ ask, open }, other] = [await rig.signIn(), await rig.signIn()];
  await ask('writeFile', '/inbox/A', 'pay 100');
  rmSync(join(rig.inbox, 'A'));
  await expect(other.ask('stat', '/inbox/A')).rejects.toThrow('No such file');
  await ask('stat', '/inbox/A');
  await expect(ask('close', await open('/inbox/A', 'r+'))).rejects.toThrow('Part of the file is missing');
  await ask('stat', '/inbox/A');
  await expect(open('/inbox/A', 'a')).rejects.toThrow('send this one from the start');
  expect(readdirSync(rig.inbox)).toEqual([]);
});

it('takes an upload that text mode has made shorter than its stated size', async () => {
  const rig = await startRig();
  const { ask, open, write } = await rig.signIn();
  const handle = await open('/inbox/A', 'w', { size: 'record\r\n'.length * 10 });
  await write(handle, 'record\n'.repeat(10), 0);
  await ask('close', handle);
  expect(readFileSync(join(rig.inbox, 'A'), 'utf8')).toBe('record\n'.repeat(10));
});

it('takes a .writing file only when it is renamed', async () => {
  const rig = await startRig();
  const { ask } = await rig.signIn();
  await ask('writeFile', '/inbox/A.writing', 'x');
  expect(rig.kinds()).toEqual([]);
  await ask('rename', '/inbox/A.writing', '/inbox/A');
  expect(rig.kinds()).toEqual(['uploaded']);
});

it('lets a script delete what afterDownload has deleted for it', async () => {
  const rig = await startRig({ dor: { afterDownload: 'delete' } });
  writeFileSync(join(rig.outbox, 'A'), 'x');
  const { ask } = await rig.signIn();
  await ask('readFile', '/outbox/A');
  await ask('unlink', '/outbox/A');
  await expect(ask('unlink', '/outbox/B')).rejects.toThrow('No such file');
  expect(rig.kinds()).toEqual(['downloaded', 'deleted']);
});

it('frees the handles of a channel that is closed in the middle of a download', async () => {
  const rig = await startRig({ sftp: { maxHandles: 1 } });
  writeFileSync(join(rig.outbox, 'A'), Buffer.alloc(30_000));
  const { client, open } = await rig.signIn();
  const sftp = await promisify(client.sftp).call(client);
  const handle = await promisify<string, 'r', Buffer>(sftp.open.bind(sftp))('/outbox/A', 'r');
  // More than the channel's window is asked for.
  for (let count = 0; count < 200; count++)
    sftp.read(handle, Buffer.alloc(30_000), 0, 30_000, 0, () => undefined);
  sftp.end();
  await expect
    .poll(() => open('/outbox/A', 'r').catch(() => undefined), { ...PATIENCE, timeout: 20_000 })
    .toBeDefined();
});

it('reports what a client offered when no algorithm matches', async () => {
  const rig = await startRig();
  await expect(rig.signIn({ algorithms: { cipher: ['aes128-cbc', '3des-cbc'] } })).rejects.toThrow();
  await expect
    .poll(() => rig.problems[0]?.message, PATIENCE)
    .toMatch(/^127.0.0.1: .*; ciphers aes128-cbc,3des-cbc; /);
});
