import { linkSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Remote } from '../../adapters/sftp-client/remote.js';
import { keyFingerprint, parsePublicKey } from '../../adapters/sftp-common/keys.js';
import { freePort } from '../../test/support/ports.js';
import type { Bench, Figure, Measurement } from '../measurement.js';
import { SETOFF_BYTES, writeSetoff } from '../support/data.js';
import { makeHome, startGateway } from '../support/gateway.js';
import { node } from '../support/processes.js';
import { race, type Runner } from '../support/race.js';
import { type Account, makeKey, sftp, startSshd } from '../support/ssh.js';

const FILE_BYTES = 1e9;

type Verb = 'get' | 'put';
type Sshd = Awaited<ReturnType<typeof startSshd>>;

/** Races a download and an upload against OpenSSH's client and server together. */
async function againstOpenSsh(
  bench: Bench,
  side: 'server' | 'client',
  sshd: Sshd,
  ours: (verb: Verb) => Runner,
): Promise<Figure[]> {
  const [input, output] = [join(bench.folder, 'input'), join(bench.folder, 'peer')];
  const raceOf = (verb: Verb): Promise<Figure> =>
    race(bench, {
      what: `${verb === 'get' ? 'download' : 'upload'}, as the ${side}`,
      bytes: statSync(input).size,
      ours: ours(verb),
      // Crossdock syncs every upload, and -f has OpenSSH do so.
      peer: {
        name: 'OpenSSH',
        command: sftp(sshd, bench.folder, `${verb === 'put' ? 'put -f' : verb} "${input}" "${output}"`),
        output,
      },
      mustReach: 0.8,
      aim: 1,
      isServed: side === 'server',
    });
  return [await raceOf('get'), await raceOf('put')];
}

async function withSshd(bench: Bench, measure: (sshd: Sshd) => Promise<Figure[]>): Promise<Figure[]> {
  const sshd = await startSshd(bench.folder, makeKey(join(bench.folder, 'key')));
  try {
    writeSetoff({ path: join(bench.folder, 'input') }, bench.scaled(FILE_BYTES / SETOFF_BYTES));
    return await measure(sshd);
  } finally {
    sshd.stop();
  }
}

export const sftpServer: Measurement = {
  name: 'sftp-server',
  run: (bench) =>
    withSshd(bench, async (sshd) => {
      const { folder } = bench;
      const home = join(folder, 'home');
      const account: Account = { port: await freePort(), user: 'partner', key: sshd.key };
      const partners = { partner: { publicKeys: [sshd.key.publicKey] } };
      makeHome(home, { sftp: { listen: `127.0.0.1:${account.port}` }, partners }, ['outbox/partner']);
      linkSync(join(folder, 'input'), join(home, 'outbox/partner/file'));
      const gateway = await startGateway(home, [account.port]);
      return againstOpenSsh(bench, 'server', sshd, (verb) =>
        verb === 'get'
          ? { command: sftp(account, folder, 'get /outbox/file ours'), output: 'ours' }
          : { command: sftp(account, folder, 'put input /inbox/file'), output: 'home/inbox/partner/file' },
      ).finally(gateway.stop);
    }),
};

export const sftpClient: Measurement = {
  name: 'sftp-client',
  run: (bench) =>
    withSshd(bench, (sshd) => {
      const remote: Remote = {
        name: 'sshd',
        host: '127.0.0.1',
        port: sshd.port,
        user: sshd.user,
        fingerprints: [keyFingerprint(parsePublicKey(sshd.hostKey.publicKey).getPublicSSH())],
        privateKey: readFileSync(sshd.key.path, 'utf8'),
        direct: false,
        fileMode: 0o640,
        legacyAlgorithms: false,
        connectTimeout: 20_000,
        stallTimeout: 60_000,
      };
      const settings = join(bench.folder, 'remote.json');
      writeFileSync(settings, JSON.stringify(remote), { mode: 0o600 });
      const [input, output] = [join(bench.folder, 'input'), join(bench.folder, 'ours')];
      return againstOpenSsh(bench, 'client', sshd, (verb) => ({
        command: node('bench/support/sftp-client.js', settings, verb, input, output),
        output,
      }));
    }),
};
