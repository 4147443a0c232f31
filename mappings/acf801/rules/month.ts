import { newErrorCounts, type ErrorCounts, type ErrorKind } from '../../shared/federal/elements.js';
import { MISSING, OUT_OF_RANGE, type Block, type ErrorCode } from './block.js';
import { ELEMENTS, type Level } from './elements.js';

/** The lines of the File Format Assessment, in its order and words. */
const FORMAT_MESSAGES = {
  'family wrong-format': 'Family records have the wrong format',
  'child wrong-format': 'Child records have the wrong format',
  'setting wrong-format': 'Setting records have the wrong format',
  'family no-children': 'Families were submitted without any children',
  'child no-settings': 'Children were submitted without any settings',
  'family no-identifier': 'Family records with blank case identifiers and SSNs',
} as const;

/** The values of one element that passed every check, with how often each came. */
export class Distribution {
  private readonly counts = new Map<string, { count: number }>();
  total = 0;

  get distinct(): number {
    return this.counts.size;
  }

  add(value: string): void {
    const seen = this.counts.get(value);
    if (seen) seen.count += 1;
    else this.counts.set(value, { count: 1 });
    this.total += 1;
  }

  of(value: string): number {
    return this.counts.get(value)?.count ?? 0;
  }

  commonest(): string | undefined {
    return [...this.counts.keys()].sort((a, b) => this.of(b) - this.of(a))[0];
  }
}

/** The elements that identify people. No cross-file check needs their values, so none are kept. */
const IDENTIFIERS = [2, 3, 17];

function toErrorKind(code: ErrorCode): ErrorKind {
  if (code === MISSING) return 'missing';
  return code === OUT_OF_RANGE ? 'out-of-range' : 'inconsistent';
}

/** Everything that the Summary Data Assessment Report says of one month. */
export class Month {
  /** The records that passed the file format check. */
  readonly accepted: Record<Level | 'footnote', number> = { family: 0, child: 0, setting: 0, footnote: 0 };
  familiesSubmitted = 0;
  withCaseNumber = 0;
  startedThisMonth = 0;
  /** The most children in a family, and the most settings of a child. */
  readonly most: Record<Level, number> = { family: 0, child: 0, setting: 0 };
  private readonly formatErrors = new Map<string, number>();
  private readonly tallies = ELEMENTS.map(() => ({
    errors: newErrorCounts(),
    distribution: new Distribution(),
  }));

  constructor(
    /** The period and the number of families that the summary record states, if it is valid. */
    readonly period: string | undefined,
    readonly familiesStated: number | undefined,
  ) {}

  add(family: Block): void {
    this.familiesSubmitted += 1;
    this.count(family);
    if (family.value(2) !== '') this.withCaseNumber += 1;
    if (family.value(8) !== '' && family.value(8) === family.value(1)) this.startedThisMonth += 1;
  }

  errors(element: number): ErrorCounts {
    return this.tallies[element - 1]?.errors ?? newErrorCounts();
  }

  distribution(element: number): Distribution {
    return this.tallies[element - 1]?.distribution ?? new Distribution();
  }

  formatAssessment(): { readonly count: number; readonly message: string }[] {
    return Object.entries(FORMAT_MESSAGES).map(([key, message]) => ({
      count: this.formatErrors.get(key) ?? 0,
      message,
    }));
  }

  /** A record that fails the format check counts once, and nothing inside it is counted. */
  private count(block: Block): void {
    const { level, formatError, inner } = block;
    if (formatError) {
      const key = `${level} ${formatError}`;
      this.formatErrors.set(key, (this.formatErrors.get(key) ?? 0) + 1);
      return;
    }
    this.accepted[level] += 1;
    this.most[level] = Math.max(this.most[level], inner.length);
    for (const { number } of block.subject) {
      const code = block.codes.get(number);
      const errors = this.errors(number);
      errors.subject += 1;
      if (code) errors[toErrorKind(code)] += 1;
      else if (block.value(number) !== '' && !IDENTIFIERS.includes(number))
        this.distribution(number).add(block.value(number));
    }
    for (const each of inner) this.count(each);
  }
}

/** Says why these months cannot be one submission, which is one month or the three of a quarter in order. */
export function monthsProblem(months: readonly string[]): string | undefined {
  if (months.length <= 1) return undefined;
  const sorted = months.toSorted();
  const first = Number(sorted[0]);
  const beginsQuarter = (first % 100) % 3 === 1;
  if (months.length !== 3 || !beginsQuarter || sorted.some((month, index) => Number(month) !== first + index))
    return `a submission is one month or the three months of a quarter, and this has ${months.join(', ')}`;
  return sorted.join() === months.join()
    ? undefined
    : `the months of a quarter must be in chronological order, and these are ${months.join(', ')}`;
}
