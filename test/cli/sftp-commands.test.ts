import { execFileSync } from 'node:child_process';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { describe, expect, it } from 'vitest';
import { stringify } from 'yaml';
import { parsePasswordHash, passwordMatches } from '../../adapters/sftp-server/access/passwords.js';
import { addPartner } from '../../src/app/partner-add.js';
import { configPath, loadConfig, parseConfig } from '../../src/config/load.js';
import { CLI } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';
import { hasSshd, makeKey, startSshd } from '../support/sshd.js';
import { run } from '../adapters/server-rig.js';

function homeWith(config: string) {
  const home = scratchFolder();
  mkdirSync(join(home, 'config'));
  writeFileSync(configPath(home), config);
  return {
    home,
    text: () => readFileSync(configPath(home), 'utf8'),
    crossdock: (args: string[], input?: string) => run(home, process.execPath, [CLI, ...args], input),
  };
}

const COMMENTED = `# Our gateway
sftp: {listen: "127.0.0.1:2222"}     # loopback until go-live
partners:
  # Revenue
  dor:
    publicKeys: []

# Routes
routes:
  copy:
    from: { folder: inbox/dor, match: "*.TXT" }   # nightly
    settings: { agencyCode: 0123 }
    to: { folder: outbox/dor }
`;

describe.skipIf(!hasSshd)('partner add', () => {
  it('adds a partner and its folders, and leaves every other line as it was', async () => {
    const { home, text, crossdock } = homeWith(COMMENTED);
    const key = makeKey(join(home, 'bank'), '-C', '');
    const { status, output } = await crossdock([
      'partner',
      'add',
      'bank',
      '--key',
      'bank.pub',
      '--allow',
      '192.0.2.0/24',
    ]);
    const added = `  bank:\n    publicKeys:\n      - ${key.publicKey}\n    allow:\n      - 192.0.2.0/24\n`;
    expect(text()).toBe(COMMENTED.replace('\n# Routes', `${added}\n# Routes`));
    expect(output).toContain(
      execFileSync('ssh-keygen', ['-lf', join(home, 'keys/host_ed25519')], { encoding: 'utf8' }).split(
        ' ',
      )[1],
    );
    expect([status, existsSync(join(home, 'inbox/bank')), existsSync(join(home, 'outbox/bank'))]).toEqual([
      0,
      true,
      true,
    ]);
  });

  it.each(['', 'partners: # none yet\n', COMMENTED])(
    'takes an RFC 4716 key and a password (%#)',
    async (config) => {
      const { home, text, crossdock } = homeWith(config);
      const key = makeKey(join(home, 'dor'), '-C', '');
      writeFileSync(join(home, 'dor.ssh2'), execFileSync('ssh-keygen', ['-e', '-f', key.path]));
      const { output } = await crossdock([
        'partner',
        'add',
        'dor',
        '--key',
        'dor.ssh2',
        '--key',
        key.publicKey,
        '--new-password',
      ]);
      const password = /shown only now: (\S+)/.exec(output)![1]!;
      const dor = loadConfig(home).config.partners.dor!;
      expect(dor.publicKeys).toEqual([key.publicKey]);
      expect(await passwordMatches(password, parsePasswordHash(dor.passwordHash!))).toBe(true);
      expect(text()).not.toContain(password);
      expect(text().match(/#.*/g)).toEqual(config.match(/#.*/g));
    },
  );

  it('refuses what is wrong, and changes nothing', async () => {
    const { home, text, crossdock } = homeWith(COMMENTED);
    const key = [makeKey(join(home, 'private')).path];
    await expect(addPartner(home, '../up', { newPassword: true })).rejects.toThrow('a name has letters');
    await expect(addPartner(home, 'bank', {})).rejects.toThrow('needs a way to sign in');
    await expect(addPartner(home, 'bank', { key })).rejects.toThrow('this is a private key');
    await expect(addPartner(home, 'dor', { allow: ['192.0.2.0/33'] })).rejects.toThrow('--allow: expected');
    expect(await crossdock(['partner', 'add', 'bank', '--password-stdin'], 'short\n')).toEqual({
      status: 2,
      output: 'crossdock: a password needs at least 12 characters\n',
    });
    expect(text()).toBe(COMMENTED);
  });
});

describe.skipIf(!hasSshd)('remote test', () => {
  const test = (bank: object, path: string) => {
    const routes = { push: { from: { folder: 'inbox' }, to: { remote: 'bank', path } } };
    return homeWith(stringify({ remotes: { bank }, routes })).crossdock(['remote', 'test', 'bank']);
  };

  it("tries the routes' folders and leaves nothing in them", async () => {
    const { remote, folder } = await startSshd();
    const { status, output } = await test(remote, folder);
    expect(output).toContain(`host key ${remote.hostKey} (ssh-ed25519): pinned`);
    expect(output).toContain(`bank:${folder}\n  list: ok\n  write: ok\n  rename: ok\n  delete: ok\n`);
    expect([status, readdirSync(folder)]).toEqual([0, []]);
  });

  it('shows the fingerprint of a remote that is not pinned yet', async () => {
    const { remote, folder } = await startSshd();
    const { status, output } = await test({ ...remote, hostKey: undefined }, folder);
    expect([status, output]).toEqual([
      1,
      expect.stringContaining(`${remote.hostKey} (ssh-ed25519): NOT pinned`),
    ]);
  });

  it('suggests direct mode where rename is forbidden', async () => {
    const { remote, folder } = await startSshd({ forbid: ['rename', 'posix-rename'] });
    expect(await test(remote, folder)).toEqual({
      status: 1,
      output: expect.stringContaining('set "direct: true"'),
    });
    expect(readdirSync(folder)).toEqual([]);
  });
});

it.each([
  ['sftp:\n  listen: 2222', 'line 2: sftp.listen: expected an address and a port'],
  ['sftp:\n  maxFileSize: big', 'line 2: sftp.maxFileSize: expected a size'],
  [
    'partners:\n  dor:\n    publicKeys: [ssh-ed25519 AAAAC3NzaC1lZDI1NTE5AAAAIA]',
    'line 3: partners.dor.publicKeys[0]: expected the whole line',
  ],
  ['partners:\n  dor:\n    passwordHash: hunter2', 'never the password itself'],
  [
    'remotes:\n  bank: { host: h, user: u, password: { env: P } }',
    'line 2: remotes.bank.hostKey: expected the pinned host key',
  ],
  ['remotes:\n  bank: { host: h, user: u, password: hunter2 }', 'a secret is not written in the config'],
])('refuses the config %j without repeating a secret', (config, message) => {
  expect(() => parseConfig(config)).toThrow(message);
  expect(() => parseConfig(config)).not.toThrow('hunter2');
});
