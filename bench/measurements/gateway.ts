import { copyFileSync, linkSync, readFileSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import SftpClient from 'ssh2-sftp-client';
import { freePort } from '../../test/support/ports.js';
import { type Figure, type Measurement, median, percentile, under } from '../measurement.js';
import { CLIENT_BYTES, writeClients } from '../support/data.js';
import { appearance, CRS_TO_DOR, makeHome, startGateway, writeTag } from '../support/gateway.js';
import { compileCobol, crossdock } from '../support/processes.js';
import { race } from '../support/race.js';
import { makeKey } from '../support/ssh.js';

const SMALL_RECORDS = 100;
const FOLDERS = ['inbox/big', 'outbox/big', 'inbox/small', 'outbox/small'];
const ROUTES = {
  big: {
    from: { folder: 'inbox/big', tag: 'required' },
    ...CRS_TO_DOR,
    to: { folder: 'outbox/big', name: 'SETOFF', tag: true },
  },
  small: {
    from: { folder: 'inbox/small', tag: 'required' },
    format: 'crs.clients',
    duplicates: 'allow',
    to: { folder: 'outbox/small', tag: true },
  },
};

function dropBig(folder: string, records: number): void {
  linkSync(join(folder, 'big'), join(folder, 'home/inbox/big/clients'));
  writeTag(join(folder, 'home/inbox/big/clients'), records);
}

/** Drops a small file, and gives the milliseconds from its TAG's arrival to that of the delivered file's TAG. */
async function passSmall(folder: string, name: string): Promise<number> {
  copyFileSync(join(folder, 'small'), join(folder, 'home/inbox/small', name));
  writeTag(join(folder, 'home/inbox/small', name), SMALL_RECORDS);
  return millisecondsOf(() => appearance(join(folder, 'home/outbox/small', `${name}.TAG`)));
}

async function millisecondsOf(action: () => Promise<unknown>): Promise<number> {
  const began = performance.now();
  await action();
  return performance.now() - began;
}

function waits(what: string, times: readonly number[], bound?: number): Figure {
  const usual = percentile(times, 0.95);
  const [middle, longest] = [median(times), Math.max(...times)].map((time) => time.toFixed(0));
  return {
    what,
    found: `${usual.toFixed(0)} ms at the 95th percentile of ${times.length} (median ${middle}, longest ${longest})`,
    target: bound === undefined ? undefined : under(usual, bound, ' ms'),
  };
}

export const route: Measurement = {
  name: 'route',
  async run(bench) {
    const { folder } = bench;
    const program = compileCobol('crs-to-dor', folder);
    const records = bench.scaled(1e6);
    writeClients(join(folder, 'big'), records);
    const figure = await race(bench, {
      what: `crs-to-dor, ${records} records, from inbox to outbox`,
      bytes: statSync(join(folder, 'big')).size,
      ours: {
        prepare() {
          makeHome(join(folder, 'home'), { routes: { big: ROUTES.big } }, FOLDERS);
          dropBig(folder, records);
        },
        command: crossdock('serve', '--once', '--home', 'home'),
        output: 'home/outbox/big/SETOFF',
      },
      peer: { name: 'GnuCOBOL', command: [program, 'big', 'peer'], output: 'peer' },
      mustReach: 1,
      aim: 2,
    });
    return [figure];
  },
};

export const latency: Measurement = {
  name: 'latency',
  async run({ folder, scaled }) {
    const port = await freePort();
    makeHome(join(folder, 'home'), { sftp: { listen: `127.0.0.1:${port}` }, routes: ROUTES }, FOLDERS);
    writeClients(join(folder, 'small'), SMALL_RECORDS);
    const gateway = await startGateway(join(folder, 'home'), [port]);
    try {
      await passSmall(folder, 'first');
      const times: number[] = [];
      for (let file = 0; file < scaled(100); file++) {
        await setTimeout(30);
        times.push(await passSmall(folder, `single-${file}`));
      }
      const burst = Array.from({ length: scaled(200) }, (_, file) => `burst-${file}`);
      const inAll = await millisecondsOf(() => Promise.all(burst.map((name) => passSmall(folder, name))));
      return [
        waits(`TAG to delivery, ${SMALL_RECORDS} records checked`, times, 250),
        {
          what: `${burst.length} such files at once`,
          found: `${((1000 * burst.length) / inAll).toFixed(0)} files/s`,
        },
      ];
    } finally {
      await gateway.stop();
    }
  },
};

export const busy: Measurement = {
  name: 'busy',
  async run({ folder, scaled }) {
    const [port, consolePort] = [await freePort(), await freePort()];
    const key = makeKey(join(folder, 'key'));
    const config = {
      sftp: { listen: `127.0.0.1:${port}` },
      console: { listen: `127.0.0.1:${consolePort}` },
      partners: { partner: { publicKeys: [key.publicKey] } },
      routes: ROUTES,
    };
    makeHome(join(folder, 'home'), config, FOLDERS);
    const records = scaled(1e9 / CLIENT_BYTES);
    writeClients(join(folder, 'big'), records);
    writeClients(join(folder, 'small'), SMALL_RECORDS);
    const gateway = await startGateway(join(folder, 'home'), [port, consolePort]);
    const client = new SftpClient('bench', {});
    try {
      await client.connect({
        host: '127.0.0.1',
        port,
        username: 'partner',
        privateKey: readFileSync(key.path),
      });
      const askConsole = async (): Promise<unknown> =>
        (await fetch(`http://127.0.0.1:${consolePort}/healthz`)).json();
      await Promise.all([askConsole(), passSmall(folder, 'first')]);

      let isDelivered = false;
      dropBig(folder, records);
      const delivery = appearance(join(folder, 'home/outbox/big/SETOFF.TAG')).finally(
        () => (isDelivered = true),
      );
      const probe = async (pause: number, ask: (count: number) => Promise<unknown>): Promise<number[]> => {
        const times: number[] = [];
        for (; !isDelivered; await setTimeout(pause))
          times.push(await millisecondsOf(() => ask(times.length)));
        return times;
      };
      const [ofSftp, ofConsole, ofRoute] = await Promise.all([
        probe(50, () => client.stat('/outbox')),
        probe(50, askConsole),
        probe(500, (count) => passSmall(folder, `file-${count}`)),
        delivery,
      ]);
      return [
        waits(`SFTP stat while ${((records * CLIENT_BYTES) / 1e6).toFixed(0)} MB is translated`, ofSftp, 100),
        waits("the console's /healthz", ofConsole, 100),
        waits('a small file on another route', ofRoute),
        {
          what: "the whole gateway's peak memory",
          found: `${gateway.peakMegabytes()?.toFixed(0) ?? '?'} MB`,
        },
      ];
    } finally {
      await client.end();
      await gateway.stop();
    }
  },
};
