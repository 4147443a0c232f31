import { formatCents } from '#sdk/format';
import type { RunContext } from './model.js';

export interface Totals<Label extends string> {
  add(label: Label, cents: bigint): void;
  /** Gives every total to the report, in the order of the labels, even if it is zero. */
  report(): void;
}

export function totals<const Label extends string>(run: RunContext, labels: readonly Label[]): Totals<Label> {
  const sums = new Map(labels.map((label) => [label, 0n]));
  return {
    add: (label, cents) => sums.set(label, (sums.get(label) ?? 0n) + cents),
    report: () => sums.forEach((cents, label) => run.figure(label, formatCents(cents))),
  };
}
