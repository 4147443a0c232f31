import { execFileSync, spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { fileURLToPath } from 'node:url';
import { locateProgram } from '../../test/support/programs.js';
import { Missing } from '../measurement.js';

export type CommandLine = readonly [program: string, ...words: string[]];

export interface Timing {
  readonly seconds: number;
  /** CPU time and memory are known only where GNU time is installed. */
  readonly cpuSeconds?: number;
  readonly peakMegabytes?: number;
}

const GNU_TIME = process.platform === 'linux' && existsSync('/usr/bin/time') ? '/usr/bin/time' : undefined;

/** Runs a built module, named from the `dist` folder. */
export function node(module: string, ...words: string[]): CommandLine {
  return [process.execPath, fileURLToPath(new URL(`../../${module}`, import.meta.url)), ...words];
}

export function crossdock(...words: string[]): CommandLine {
  return node('src/cli/main.js', ...words);
}

export function requireProgram(name: string): string {
  const path = locateProgram(name);
  if (!path) throw new Missing(`${name} is not installed`);
  return path;
}

/** The path of a file in `bench/peers` that is not built. */
export function peerFile(name: string): string {
  return fileURLToPath(new URL(`../../../bench/peers/${name}`, import.meta.url));
}

export function compileCobol(name: string, folder: string): string {
  const program = join(folder, name);
  const flags = ['-x', '-O2', '-free', '-I', peerFile(''), '-o', program];
  execFileSync(requireProgram('cobc'), [...flags, peerFile(`${name}.cob`)], { stdio: 'pipe' });
  return program;
}

/** Times a whole process, which must succeed. */
export async function timed(command: CommandLine, folder: string): Promise<Timing> {
  const report = join(folder, 'usage');
  const [program, ...words] = GNU_TIME ? [GNU_TIME, '-f', '%U %S %M', '-o', report, ...command] : command;
  const began = performance.now();
  const child = spawn(program, words, { cwd: folder, stdio: ['ignore', 'ignore', 'pipe'] });
  const [stderr, [code]] = await Promise.all([text(child.stderr), once(child, 'exit')]);
  const seconds = (performance.now() - began) / 1000;
  if (code !== 0) throw new Error(`${command.join(' ')} exited with ${code}: ${stderr.slice(0, 1000)}`);
  if (!GNU_TIME) return { seconds };
  const [user = 0, system = 0, kilobytes = 0] = readFileSync(report, 'utf8').split(' ').map(Number);
  return { seconds, cpuSeconds: user + system, peakMegabytes: kilobytes / 1024 };
}
