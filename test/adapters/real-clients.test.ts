import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { hashPassword } from '../../adapters/sftp-server/access/passwords.js';
import { findProgram } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { makeKey } from '../support/sshd.js';
import { noise, PATIENCE, run, startRig } from './server-rig.js';

const SENT = noise(3_000_001, 1);
const WAITING = noise(3_000_002, 2);

async function startExchange(options?: Parameters<typeof startRig>[0]) {
  const rig = await startRig(options);
  writeFileSync(join(rig.home, 'up'), SENT);
  writeFileSync(join(rig.outbox, 'SETOFF'), WAITING);
  const expectExchanged = () => {
    expect(readdirSync(rig.inbox)).toEqual(['CLAIMS']);
    expect(readFileSync(join(rig.inbox, 'CLAIMS')).equals(SENT)).toBe(true);
    expect(readFileSync(join(rig.home, 'down')).equals(WAITING)).toBe(true);
    expect(rig.events.filter((event) => 'path' in event)).toMatchObject([
      { kind: 'uploaded', partner: 'dor', path: join(rig.inbox, 'CLAIMS'), bytes: SENT.length },
      { kind: 'downloaded', address: '127.0.0.1', path: join(rig.outbox, 'SETOFF'), bytes: WAITING.length },
    ]);
    expect(rig.problems).toEqual([]);
  };
  return { ...rig, expectExchanged };
}

describe.skipIf(!findProgram('sftp'))('OpenSSH', () => {
  it('lists, uploads and downloads with sftp', async () => {
    const rig = await startExchange();
    const { status, output } = await rig.batch(
      'ls -l outbox\nput -pf up inbox/CLAIMS\ncd outbox\nget SET* down',
    );
    expect(output).toMatch(/^-rw-r----- .* 3000002 \w{3} \d\d \d\d:\d\d SETOFF$/m);
    expect(status).toBe(0);
    rig.expectExchanged();
  });

  it('copies both ways with scp, which ends with status 0', async () => {
    const rig = await startExchange();
    const scp = (...paths: string[]) => run(rig.home, 'scp', [...rig.sshOptions(), '-s', '-p', ...paths]);
    expect(await scp('up', 'dor@127.0.0.1:/inbox/CLAIMS')).toEqual({ status: 0, output: '' });
    expect(await scp('dor@127.0.0.1:/outbox/SETOFF', 'down')).toEqual({ status: 0, output: '' });
    rig.expectExchanged();
  });

  it('takes nothing of an upload that its user interrupts', async () => {
    const rig = await startExchange();
    const args = [...rig.sshOptions(), '-l', '8000', '-b', '-', 'dor@127.0.0.1'];
    const sftp = spawn('sftp', args, { cwd: rig.home, stdio: ['pipe', 'ignore', 'ignore'] });
    sftp.stdin.end('put up inbox/CLAIMS');
    const received = () => readdirSync(rig.inbox).map((name) => statSync(join(rig.inbox, name)).size)[0];
    await expect.poll(received, PATIENCE).toBeGreaterThan(0);
    sftp.kill('SIGINT');
    await once(sftp, 'exit');
    await rig.server.close();
    expect([readdirSync(rig.inbox), rig.kinds()]).toEqual([[], []]);
  });

  it('lets chmod and ls succeed on an upload that was taken at once', async () => {
    const rig = await startExchange({
      onEvent: async (event) => (event.kind === 'uploaded' ? rmSync(event.path) : undefined),
    });
    const { status, output } = await rig.batch('put up inbox/A\nchmod 600 inbox/A\nls -l inbox/A');
    expect(output).toContain('3000001');
    expect(status).toBe(0);
    expect((await rig.batch('rm inbox/A')).status).toBe(1);
  });

  it.each(['rsa', 'ecdsa'])('signs in with a key of type %s', async (type) => {
    const key = makeKey(join(scratchFolder(), 'key'), '-t', type, '-b', type === 'rsa' ? '2048' : '384');
    const rig = await startRig({ dor: { publicKeys: [key.publicKey] } });
    expect((await rig.batch('ls', rig.sshOptions(key.path))).status).toBe(0);
    expect(rig.events).toMatchObject([
      { kind: 'signed-in', method: 'publickey', fingerprint: key.fingerprint },
    ]);
  });

  it('gets no shell, command, other subsystem or forwarding', async () => {
    const rig = await startRig();
    const ssh = async (...args: string[]) =>
      (await run(rig.home, 'ssh', [...rig.sshOptions(), 'dor@127.0.0.1', ...args])).output;
    const here = `127.0.0.1:${rig.port}`;
    expect(await ssh('-T')).toContain('shell request failed');
    expect(await ssh('true')).toContain('exec request failed');
    expect(await ssh('-s', 'netconf')).toContain('subsystem request failed');
    expect(await ssh('-W', here)).toContain('administratively prohibited');
    expect(await ssh('-N', '-o', 'ExitOnForwardFailure=yes', '-R', `127.0.0.1:0:${here}`)).toContain(
      'forwarding failed',
    );
  });

  it.each([
    'KexAlgorithms=diffie-hellman-group14-sha1',
    'Ciphers=aes128-cbc',
    'Ciphers=aes128-ctr MACs=hmac-sha1',
  ])('agrees to %s only with legacyAlgorithms', async (choices) => {
    const options = choices.split(' ').flatMap((choice) => ['-o', choice]);
    const [modern, legacy] = [await startRig(), await startRig({ sftp: { legacyAlgorithms: true } })];
    expect((await modern.batch('ls', [...modern.sshOptions(), ...options])).output).toContain('no matching');
    expect((await legacy.batch('ls', [...legacy.sshOptions(), ...options])).status).toBe(0);
  });

  it('does not offer the group exchange that it cannot perform', async () => {
    const rig = await startRig();
    const only = ['-o', 'KexAlgorithms=diffie-hellman-group-exchange-sha256'];
    expect((await rig.batch('ls', [...rig.sshOptions(), ...only])).output).toContain('no matching');
  });
});

const PARAMIKO = `
import sys, paramiko
client = paramiko.SSHClient()
client.load_host_keys('known_hosts')
client.connect('127.0.0.1', int(sys.argv[1]), 'dor', 'correct horse', allow_agent=False, look_for_keys=False)
sftp = client.open_sftp()
sftp.put('up', '/inbox/CLAIMS.part')
sftp.posix_rename('/inbox/CLAIMS.part', '/inbox/CLAIMS')
sftp.chmod('/inbox/CLAIMS', 0o600)
sftp.get('/outbox/SETOFF', 'down')
print(sftp.listdir('/'), sftp.listdir('/outbox'))
client.close()
`;

const hasParamiko =
  process.env.CI || (await run('/', '/usr/bin/python3', ['-c', 'import paramiko'])).status === 0;

it.skipIf(!hasParamiko)('serves paramiko, with a password and posix-rename', async () => {
  const rig = await startExchange({ dor: { passwordHash: await hashPassword('correct horse') } });
  const { output } = await run(rig.home, '/usr/bin/python3', [
    '-W',
    'ignore',
    '-c',
    PARAMIKO,
    String(rig.port),
  ]);
  expect(output).toBe("['inbox', 'outbox'] ['SETOFF']\n");
  rig.expectExchanged();
});

it.skipIf(!findProgram('lftp'))('serves lftp, with a temporary name and a download in parts', async () => {
  const rig = await startExchange();
  const script = [
    `set sftp:connect-program "ssh -a -x ${rig.sshOptions().join(' ')}"`,
    'set cmd:fail-exit yes; set net:max-retries 1; set pget:min-chunk-size 500000',
    'set xfer:use-temp-file yes; set xfer:temp-file-name *.part',
    'open -u dor, sftp://127.0.0.1',
    'put up -o /inbox/CLAIMS; set xfer:use-temp-file no; pget -n 3 /outbox/SETOFF -o down; cls -1 /outbox/',
  ];
  expect(await run(rig.home, 'lftp', ['-c', script.join('; ')])).toEqual({
    status: 0,
    output: '/outbox/SETOFF\n',
  });
  await rig.server.close();
  rig.expectExchanged();
});

it.skipIf(!findProgram('curl'))('serves curl', async () => {
  const rig = await startExchange();
  const pin = rig.server.hostKey.fingerprint.replace('SHA256:', '');
  const options = [
    '-sS',
    '--noproxy',
    '*',
    '-k',
    '--hostpubsha256',
    pin,
    '-u',
    'dor:',
    '--key',
    'key',
    '--pubkey',
    'key.pub',
  ];
  const curl = (path: string, ...args: string[]) =>
    run(rig.home, 'curl', [...options, ...args, `sftp://127.0.0.1:${rig.port}${path}`]);
  expect(await curl('/inbox/CLAIMS', '-T', 'up')).toEqual({ status: 0, output: '' });
  expect(await curl('/outbox/SETOFF', '-o', 'down')).toEqual({ status: 0, output: '' });
  expect(await curl('/outbox/', '-l')).toEqual({ status: 0, output: 'SETOFF\n' });
  rig.expectExchanged();
});
