import { createReadStream, rmSync } from 'node:fs';
import { resolve } from 'node:path';
import { measure } from '../../src/storage/archive/archive.js';
import { atLeast, type Bench, type Figure, median } from '../measurement.js';
import { type CommandLine, timed, type Timing } from './processes.js';

export interface Runner {
  readonly command: CommandLine;
  /** The file that it writes, relative to the measurement's folder. */
  readonly output: string;
  /** Called before each run, outside the timing. */
  prepare?(): void | Promise<void>;
}

export interface Race {
  readonly what: string;
  /** The size of the input. */
  readonly bytes: number;
  readonly ours: Runner;
  readonly peer: Runner & { readonly name: string };
  readonly mustReach: number;
  readonly aim: number;
  /** Crossdock is the server, so the memory and CPU time of the timed process are not its own. */
  readonly isServed?: boolean;
}

/** Runs the two sides alternately, so that a change in the machine's load falls on both, and demands equal bytes. */
export async function race({ folder, runs }: Bench, sides: Race): Promise<Figure> {
  const { what, bytes, ours, peer, mustReach, aim, isServed } = sides;
  const timings = new Map<Runner, Timing[]>([
    [ours, []],
    [peer, []],
  ]);
  const hashes = new Set<string>();
  for (let run = 0; run < runs; run++) {
    for (const [runner, taken] of timings) {
      const output = resolve(folder, runner.output);
      await runner.prepare?.();
      taken.push(await timed(runner.command, folder));
      if (run === 0) hashes.add((await measure(createReadStream(output))).sha256);
      rmSync(output);
    }
    if (hashes.size > 1) throw new Error(`${what}: the output differs from that of ${peer.name}`);
  }

  const medianSeconds = (runner: Runner): number => median(timings.get(runner)?.map((t) => t.seconds) ?? []);
  const pace = (runner: Runner): string => {
    const cpuSeconds = median(timings.get(runner)?.flatMap((t) => t.cpuSeconds ?? []) ?? []);
    const cpu = cpuSeconds > 0 && !isServed ? `, ${cpuSeconds.toFixed(2)} s of CPU` : '';
    return `${medianSeconds(runner).toFixed(2)} s, ${(bytes / 1e6 / medianSeconds(runner)).toFixed(0)} MB/s${cpu}`;
  };
  const peak = Math.max(...(timings.get(ours) ?? []).map(({ peakMegabytes }) => peakMegabytes ?? 0));
  const memory = peak > 0 && !isServed ? `, peak ${peak.toFixed(0)} MB` : '';
  const ratio = medianSeconds(peer) / medianSeconds(ours);
  return {
    what,
    found: `${ratio.toFixed(2)}x, aim ${aim}x (${pace(ours)}${memory}; ${peer.name} ${pace(peer)})`,
    target: atLeast(ratio, mustReach, 'x'),
  };
}
