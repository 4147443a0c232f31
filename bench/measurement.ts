/** What a measurement is given to work with. */
export interface Bench {
  /** An empty folder of its own, which is removed afterwards. */
  readonly folder: string;
  /** How many times to run each process. The median is reported. */
  readonly runs: number;
  /** Applies `--scale` to a size or a count. */
  scaled(full: number): number;
}

/** One line of the report. */
export interface Figure {
  readonly what: string;
  readonly found: string;
  readonly target?: { readonly text: string; readonly isMet: boolean };
}

export interface Measurement {
  /** The name that chooses it on the command line. */
  readonly name: string;
  run(bench: Bench): Promise<Figure[]>;
}

/** Thrown when a program that a measurement needs is not installed. The other measurements go on. */
export class Missing extends Error {}

export function atLeast(found: number, bound: number, unit: string): Figure['target'] {
  return { text: `at least ${bound}${unit}`, isMet: found >= bound };
}

export function under(found: number, bound: number, unit: string): Figure['target'] {
  return { text: `under ${bound}${unit}`, isMet: found < bound };
}

export function percentile(values: readonly number[], share: number): number {
  return values.toSorted((a, b) => a - b)[Math.ceil(values.length * share) - 1] ?? NaN;
}

export function median(values: readonly number[]): number {
  return percentile(values, 0.5);
}
