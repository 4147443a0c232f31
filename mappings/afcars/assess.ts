import type { Issue } from '#sdk/format';
import { valueIn, warningOn, type Fault } from '../shared/federal/elements.js';
import { NO_YEAR, year, type AfcarsRange, type Submission } from './ranges.js';
import type { Lookup } from './rules.js';
import type { Standards } from './standards.js';

export interface Assessment {
  readonly lookup: Lookup;
  /** By element number. An element has at most one fault: the first that it meets. */
  readonly faults: ReadonlyMap<number, Fault>;
  readonly warnings: readonly Issue[];
  isScored(element: number): boolean;
}

/** Judges the values of one record. */
export function assess(standards: Standards, record: string, submission: Submission): Assessment {
  const values: string[] = [];
  const lookup: Lookup = (number) => values[number] ?? '';
  const faults = new Map<number, Fault>();
  const warnings: Issue[] = [];

  for (const element of standards.elements) {
    const range: AfcarsRange = element.range;
    const value = valueIn(record, element);
    const isInRange = value === '' || range.holds(value, submission);
    values[element.number] = isInRange && !(range === year && value === NO_YEAR) ? value : '';
    if (!isInRange) {
      faults.set(element.number, 'out-of-range');
      warnings.push(
        warningOn(element, 'out-of-range', `out of range: expected ${range.expected(submission)}`),
      );
    } else if (value !== '' && range.doubtful?.includes(value)) {
      const message = `the federal system may not know this code: expected ${range.expected(submission)}`;
      warnings.push(warningOn(element, 'doubtful-code', message));
    }
  }

  const scored = standards.scored(lookup);
  const isScored = (number: number): boolean => scored?.includes(number) ?? true;

  for (const element of standards.elements) {
    const { number, optional } = element;
    if (lookup(number) !== '' || faults.has(number)) continue;
    const requirement = standards.requirements.find(({ of, when }) => of.includes(number) && when(lookup));
    if (optional && !requirement) continue;
    faults.set(number, 'missing');
    const message = requirement ? `missing, though ${requirement.because}` : 'missing';
    if (isScored(number)) warnings.push(warningOn(element, 'missing', message));
  }

  for (const { check, of, rule, fails } of standards.consistency) {
    if (!fails(lookup) || of.some((number) => (faults.get(number) ?? 'inconsistent') !== 'inconsistent'))
      continue;
    for (const number of of) faults.set(number, 'inconsistent');
    const first = standards.elements.find(({ number }) => number === of[0]);
    if (first) warnings.push(warningOn(first, 'inconsistent', `inconsistent with check ${check}: ${rule}`));
  }

  return { lookup, faults, warnings, isScored };
}
