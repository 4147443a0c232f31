import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readFileSync, rmSync, watch, writeFileSync } from 'node:fs';
import { connect } from 'node:net';
import { dirname, join } from 'node:path';
import { setTimeout } from 'node:timers/promises';
import { crossdock } from './processes.js';

const LONGEST_WAIT_MS = 600_000;

export const CRS_TO_DOR = { mapping: 'crs-to-dor', settings: { agencyCode: '1234', referralList: true } };

export interface Gateway {
  /** Known only on Linux. */
  peakMegabytes(): number | undefined;
  stop(): Promise<void>;
}

/** Makes a home afresh, with these folders in it. */
export function makeHome(home: string, config: object, folders: readonly string[]): void {
  rmSync(home, { recursive: true, force: true });
  for (const folder of ['config', ...folders]) mkdirSync(join(home, folder), { recursive: true });
  writeFileSync(join(home, 'config/crossdock.yaml'), JSON.stringify({ timeZone: 'UTC', ...config }));
}

export function writeTag(path: string, records: number): void {
  writeFileSync(`${path}.TAG`, `${String(records).padStart(9, '0')}20260302093000\r\n`);
}

/** Runs `serve`, and resolves once it listens on each of the ports. */
export async function startGateway(home: string, ports: readonly number[]): Promise<Gateway> {
  const [program, ...words] = crossdock('serve', '--home', home);
  const child = spawn(program, words, { stdio: ['ignore', 'ignore', 'inherit'] });
  const kill = (): void => void child.kill();
  process.once('exit', kill);
  const exited = once(child, 'exit');
  for (const port of ports) {
    while (!(await isListening(port))) {
      if (child.exitCode !== null) throw new Error(`the gateway exited with ${child.exitCode}`);
      await setTimeout(50);
    }
  }
  return {
    peakMegabytes() {
      const status = `/proc/${child.pid}/status`;
      const kilobytes = existsSync(status) && /VmHWM:\s*(\d+)/.exec(readFileSync(status, 'utf8'))?.[1];
      return kilobytes ? Number(kilobytes) / 1024 : undefined;
    },
    async stop() {
      process.off('exit', kill);
      kill();
      await exited;
    },
  };
}

function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(
      () => true,
      () => false,
    )
    .finally(() => socket.destroy());
}

/** Resolves as soon as the file is there. */
export function appearance(path: string): Promise<void> {
  return new Promise((resolve, reject) => {
    const signal = AbortSignal.timeout(LONGEST_WAIT_MS);
    const look = (): void => {
      if (!existsSync(path)) return;
      resolve();
      watcher.close();
    };
    const watcher = watch(dirname(path), { signal }, look);
    watcher.on('close', () => reject(new Error(`${path} never came`)));
    look();
  });
}
