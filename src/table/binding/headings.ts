import { distance } from 'fastest-levenshtein';
import { FileError } from '../../common/errors/errors.js';

/** What is left of a heading once case, accents, spacing, punctuation and leading zeros are ignored. */
export function headingKey(heading: string): string {
  const words =
    heading
      .normalize('NFKD')
      .toLowerCase()
      .match(/\p{L}+|\d+/gu) ?? [];
  // Numbers stay apart, so that A(1,11) is not A(11,1).
  return words.map((word) => (/^\d/.test(word) ? `${word.replace(/^0+(?=.)/, '')}.` : word)).join('');
}

export interface Named {
  readonly heading: string;
  /** Other names, which count only if no other column has them. */
  readonly aliases: readonly string[];
}

export interface Match<T> {
  readonly target: T;
  /** 0 for the exact heading, 1 for another spelling of it, 2 for an alias. */
  readonly rank: number;
}

/** Finds what a heading names. */
export class HeadingIndex<T extends Named> {
  private readonly exact = new Map<string, T>();
  /** `null` where a key names several. */
  private readonly spellings = new Map<string, T | null>();
  private readonly aliases = new Map<string, T | null>();

  constructor(readonly targets: readonly T[]) {
    const enter = (keys: Map<string, T | null>, name: string, target: T): void => {
      const key = headingKey(name);
      if (key) keys.set(key, keys.has(key) && keys.get(key) !== target ? null : target);
    };
    for (const target of targets) {
      this.exact.set(target.heading, target);
      enter(this.spellings, target.heading, target);
      for (const alias of target.aliases) enter(this.aliases, alias, target);
    }
  }

  find(heading: string): Match<T> | undefined {
    const exact = this.exact.get(heading);
    if (exact) return { target: exact, rank: 0 };
    const key = headingKey(heading);
    const spelt = this.spellings.get(key);
    if (spelt) return { target: spelt, rank: 1 };
    const aliased = this.aliases.get(key);
    return aliased ? { target: aliased, rank: 2 } : undefined;
  }
}

/** The heading that is most like a column's names, and whether it is near enough to be a typing mistake. */
export function nearestHeading(
  column: Named,
  headings: readonly string[],
): { heading: string; isClose: boolean } | undefined {
  const keys = [column.heading, ...column.aliases].map(headingKey);
  let best: { heading: string; share: number } | undefined;
  for (const heading of headings) {
    const given = headingKey(heading.slice(0, 200));
    const share = Math.min(
      ...keys.map((key) => distance(key, given) / Math.max(key.length, given.length, 1)),
    );
    if (given && (!best || share < best.share)) best = { heading, share };
  }
  return best && { heading: best.heading, isClose: best.share <= 0.3 };
}

const NAMED_IN_A_MESSAGE = 12;

export function listNames(names: readonly string[]): string {
  const more = names.length - NAMED_IN_A_MESSAGE;
  return names.slice(0, NAMED_IN_A_MESSAGE).join(', ') + (more > 0 ? ` and ${more} more` : '');
}

/**
 * The error for columns that a table lacks. `unclaimed` are the headings that name no column. One that is not close
 * to a column's name is quoted only if the row is surely a header, since it might otherwise be personal data.
 */
export function missingColumns(
  missing: readonly Named[],
  unclaimed: readonly string[],
  isSurelyHeader: boolean,
  row?: number,
): FileError {
  const names = missing.map((column, index) => {
    const nearest = index < NAMED_IN_A_MESSAGE ? nearestHeading(column, unclaimed) : undefined;
    const isShown = nearest && (nearest.isClose || isSurelyHeader);
    return isShown
      ? `${column.heading} (the nearest header is ${JSON.stringify(nearest.heading)})`
      : column.heading;
  });
  const message =
    names.length === 1 ? `the column ${names[0]} is missing` : `the columns ${listNames(names)} are missing`;
  return new FileError('missing-column', message, row);
}
