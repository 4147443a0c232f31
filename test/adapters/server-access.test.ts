import { once } from 'node:events';
import { readFileSync, statSync, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { promisify } from 'node:util';
import ssh2, { type ParsedKey } from 'ssh2';
import { describe, expect, it } from 'vitest';
import { generatePrivateKey, parsePrivateKey } from '../../adapters/sftp-common/keys.js';
import { BackOff, delayAfter } from '../../adapters/sftp-server/access/back-off.js';
import {
  hashPassword,
  passwordMatches,
  parsePasswordHash,
} from '../../adapters/sftp-server/access/passwords.js';
import { ensureHostKey } from '../../src/app/sftp.js';
import { partnersSchema } from '../../src/config/sftp.js';
import { scratchFolder } from '../support/scratch.js';
import { hasSshd, makeKey } from '../support/sshd.js';
import { PATIENCE, run, startRig } from './server-rig.js';

const REFUSED = 'authentication methods failed';

describe('signing in', () => {
  it('refuses and records a strange key, a wrong password and an unknown name', async () => {
    const rig = await startRig({ dor: { passwordHash: await hashPassword('right') } });
    await expect(rig.signIn({ privateKey: generatePrivateKey() })).rejects.toThrow(REFUSED);
    await expect(rig.signIn({ password: 'wrong' })).rejects.toThrow(REFUSED);
    await expect(rig.signIn({ username: 'my-password' })).rejects.toThrow(REFUSED);
    await expect.poll(() => rig.events.length, PATIENCE).toBe(3);
    await rig.signIn({ password: 'right' });
    expect(rig.events).toMatchObject([
      { kind: 'refused', partner: 'dor', reason: expect.stringContaining("is not one of the partner's") },
      { kind: 'refused', partner: 'dor', reason: 'wrong password' },
      { kind: 'refused', partner: '(unknown)', address: '127.0.0.1' },
      { kind: 'signed-in', partner: 'dor', method: 'password' },
    ]);
  });

  it("refuses the partner's public key with another key's signature", async () => {
    const rig = await startRig();
    const theirs = ssh2.utils.parseKey(rig.publicKeys[0]!) as ParsedKey;
    const key = Object.assign(parsePrivateKey(generatePrivateKey()), {
      getPublicSSH: () => theirs.getPublicSSH(),
    });
    await expect(rig.signIn({ authHandler: [{ type: 'publickey', username: 'dor', key }] })).rejects.toThrow(
      REFUSED,
    );
    await expect.poll(() => rig.events, PATIENCE).toMatchObject([{ reason: 'the signature is wrong' }]);
  });

  it('records why a key was refused when the client goes on to a password', async () => {
    const rig = await startRig();
    await expect(
      rig.signIn({ privateKey: generatePrivateKey(), password: 'x', authHandler: ['publickey', 'password'] }),
    ).rejects.toThrow(REFUSED);
    await expect
      .poll(() => rig.events, PATIENCE)
      .toMatchObject([{ reason: expect.stringMatching(/^the key .*; the partner has no password$/) }]);
  });

  it('holds a partner to its allow list', async () => {
    await (await startRig({ dor: { allow: ['192.0.2.7', '127.0.0.0/8'] } })).signIn();
    const rig = await startRig({ dor: { allow: ['192.0.2.0/24', '2001:db8::/32'] } });
    await expect(rig.signIn()).rejects.toThrow(REFUSED);
    await expect
      .poll(() => rig.events, PATIENCE)
      .toMatchObject([{ reason: expect.stringContaining('allow list') }]);
  });

  it('lets nobody in whom the ledger cannot record', async () => {
    const rig = await startRig({ onEvent: () => Promise.reject(new Error('ledger down')) });
    await expect(rig.signIn()).rejects.toThrow();
    expect(rig.problems).toMatchObject([{ message: 'ledger down' }]);
  });

  it('makes a visitor who keeps failing wait, and no other partner', async () => {
    const rig = await startRig({ others: ['bank'] });
    const privateKey = generatePrivateKey();
    for (let failure = 0; failure < 4; failure++)
      await expect(rig.signIn({ privateKey })).rejects.toThrow(REFUSED);
    await Promise.all([rig.signIn(), rig.signIn({ username: 'bank' })]);
    expect(rig.events.filter(({ kind }) => kind === 'signed-in')).toMatchObject([
      { partner: 'bank' },
      { partner: 'dor' },
    ]);
    expect([2, 3, 4, 5, 99].map(delayAfter)).toEqual([0, 500, 1000, 2000, 16_000]);
  });

  it('makes no attempt for a visitor who left while waiting', async () => {
    const attempts: string[] = [];
    await expect(
      new BackOff().withDelay(AbortSignal.abort(), async () => attempts.push('made')),
    ).rejects.toThrow();
    expect(attempts).toEqual([]);
  });

  it("checks a hash made by Python's scrypt", async () => {
    const hash = parsePasswordHash(
      '$scrypt$ln=14,r=8,p=1$MDEyMzQ1Njc4OWFiY2RlZg$0LupyHkzAIgDr9UDsriAAf87vMbCbcaUfDvFOAHk0D0',
    );
    expect([await passwordMatches('correct horse', hash), await passwordMatches('correct', hash)]).toEqual([
      true,
      false,
    ]);
  });
});

describe('limits', () => {
  it('bound open files and connections, and free them again', async () => {
    const rig = await startRig({ sftp: { maxHandles: 1, maxConnectionsPerPartner: 1, maxConnections: 4 } });
    const { open, ask, client, closed } = await rig.signIn();
    const handle = await open('/inbox/A', 'w');
    await expect(open('/inbox/B', 'w')).rejects.toThrow('Too many files');
    await ask('close', handle);
    await open('/inbox/B', 'w');
    await expect(rig.signIn()).rejects.toThrow();
    await expect
      .poll(() => rig.events.at(-1), PATIENCE)
      .toMatchObject({ reason: 'the partner already has 1 connections' });
    client.end();
    await closed;
    await expect.poll(() => rig.signIn().then(() => true), PATIENCE).toBe(true);
  });

  it('turn away a connection over the total', async () => {
    const rig = await startRig({ sftp: { maxConnections: 2 } });
    await rig.signIn();
    await rig.signIn();
    await expect(rig.signIn()).rejects.toThrow();
  });

  it('end an idle connection, whatever keepalives it sends', async () => {
    const rig = await startRig({ sftp: { idleTimeout: '1s' } });
    await expect(
      (await rig.signIn({ keepaliveInterval: 200, keepaliveCountMax: 999 })).closed,
    ).resolves.toBeUndefined();
  });

  it('drop a client that speaks neither SSH nor SFTP, and go on serving', async () => {
    const rig = await startRig();
    await once(connect(rig.port, '127.0.0.1').end('GET / HTTP/1.0\r\n\r\n').resume(), 'close');
    const { client, closed } = await rig.signIn();
    (await promisify(client.subsys).call(client, 'sftp')).write('this is not a packet');
    await closed;
    expect(await (await rig.signIn()).names('/')).toEqual(['inbox', 'outbox']);
    expect(rig.problems).toEqual([]);
  });
});

describe('a running server', () => {
  it('hangs up on a key that a reload withdraws, and keeps its partners when a new hash is bad', async () => {
    const rig = await startRig({ others: ['bank'] });
    const [dor, bank] = [await rig.signIn(), await rig.signIn({ username: 'bank' })];
    const bad = partnersSchema.parse({ dor: { passwordHash: '$scrypt$cut' } });
    expect(() => rig.server.setPartners(bad)).toThrow('partners.dor.passwordHash: not a whole scrypt hash');
    await dor.names('/');
    const { publicKeys } = rig;
    rig.server.setPartners(partnersSchema.parse({ dor: {}, bank: { publicKeys }, added: { publicKeys } }));
    await dor.closed;
    expect(await bank.names('/inbox')).toEqual([]);
    expect(await (await rig.signIn({ username: 'added' })).names('/outbox')).toEqual([]);
  });

  it('lets an open upload finish when it stops, and starts no other', async () => {
    const rig = await startRig();
    const [busy, idle] = [await rig.signIn(), await rig.signIn()];
    const handle = await busy.open('/inbox/A', 'w');
    const stopped = rig.server.close();
    await idle.closed;
    await expect(busy.open('/inbox/B', 'w')).rejects.toThrow('The server is stopping');
    await busy.write(handle, 'whole', 0);
    await busy.ask('close', handle);
    await stopped;
    expect(readFileSync(join(rig.inbox, 'A'), 'utf8')).toBe('whole');
  });
});

describe('the host key', () => {
  it('is made once and privately, even by nodes that start together', async () => {
    const home = scratchFolder();
    const built = new URL('../../dist/src/app/sftp.js', import.meta.url).href;
    const script = `console.log((await import('${built}')).ensureHostKey('.').fingerprint)`;
    const nodes = await Promise.all(
      [1, 2].map(() => run(home, process.execPath, ['--input-type=module', '-e', script])),
    );
    expect(nodes.map(({ output }) => output.trim())).toEqual(Array(2).fill(ensureHostKey(home).fingerprint));
    expect(statSync(join(home, 'keys/host_ed25519')).mode & 0o777).toBe(0o600);
  });

  it('is never replaced when it cannot be read', () => {
    const home = scratchFolder();
    ensureHostKey(home);
    writeFileSync(join(home, 'keys/host_ed25519'), 'damaged');
    expect(() => ensureHostKey(home)).toThrow('keys/host_ed25519: not a usable SSH key');
  });

  it('can always be read back', () => {
    for (let count = 0; count < 1000; count++)
      expect(ssh2.utils.parseKey(generatePrivateKey())).not.toBeInstanceOf(Error);
  });

  it.skipIf(!hasSshd)('may be an RSA key of the site, and never signs with SHA-1', async () => {
    const key = makeKey(join(scratchFolder(), 'rsa'), '-t', 'rsa', '-b', '2048');
    const rig = await startRig({ sftp: { hostKeys: [{ file: key.path }] } });
    expect(rig.server.hostKey.fingerprint).toBe(key.fingerprint);
    expect((await rig.batch('ls')).status).toBe(0);
    await expect(rig.signIn({ algorithms: { serverHostKey: ['ssh-rsa'] } })).rejects.toThrow(
      'no matching host key',
    );
  });
});
