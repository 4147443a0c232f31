import { join } from 'node:path';
import { expect, test } from 'vitest';
import { Home } from '../gateway/rig.js';
import { MOVE } from '../gateway/samples.js';
import { hasSshd, startSshd } from '../support/sshd.js';

test.skipIf(!hasSshd)(
  'a resend to a remote replaces the copy there, and a recall needs a statement',
  async () => {
    const { remote, folder } = await startSshd();
    const path = join(folder, 'out');
    const home = new Home(
      { r: { ...MOVE, to: { remote: 'bank', path, name: '{HHmm}', tag: true } } },
      { remotes: { bank: remote } },
    );
    home.write(join(path, 'OTHER'), 'not ours\n');
    home.drop('in/A', 'a\n');
    await home.once();
    await home.order('resend', 1);
    await home.once('2026-03-02T10:00:00');
    expect(home.list(path)).toEqual(['1000', '1000.TAG', 'OTHER']);
    await expect(home.order('recall', 1)).rejects.toThrow(/went to the remote.*--never-processed/);
    expect(await home.order('recall', 1, { neverProcessed: true })).toMatchObject({ status: 'recalled' });
  },
);
