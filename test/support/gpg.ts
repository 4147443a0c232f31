import { execFileSync, spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { findProgram } from './programs.js';

export const hasGpg = findProgram('gpg') !== undefined;

/** A gpg home with keys for `agency`, `bank` and `stranger`, exported as NAME.pub and NAME.key. */
export function makeKeyring() {
  const folder = mkdtempSync(join(tmpdir(), 'crossdock-gpg-'));
  const options = [
    '--homedir',
    folder,
    '--batch',
    '--yes',
    '--no-auto-key-locate',
    '--pinentry-mode',
    'loopback',
  ];
  const gpg = (...args: string[]) =>
    execFileSync('gpg', [...options, '--passphrase', '', ...args], { cwd: folder, stdio: 'pipe' }).toString();
  for (const name of ['agency', 'bank', 'stranger']) {
    gpg('--quick-generate-key', name, 'future-default');
    // The bank's files are armored and the others are not, so that both forms are read.
    const armor = name === 'bank' ? ['--armor'] : [];
    gpg(...armor, '-o', `${name}.pub`, '--export', name);
    gpg(...armor, '-o', `${name}.key`, '--export-secret-keys', name);
  }
  const remove = () => {
    spawnSync('gpgconf', ['--homedir', folder, '--kill', 'gpg-agent']);
    rmSync(folder, { recursive: true, force: true, maxRetries: 3 });
  };
  return { folder, gpg, remove };
}
