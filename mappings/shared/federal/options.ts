import { UsageError } from '#sdk/format';
import { stateWithPostalCode, type State } from './states.js';

/**
 * A setting that a format's checker reads, declared once for the checker and for the format's mapping. It is not a zod
 * schema, as other settings are, because `check` and `read` load the formats and would start far slower with zod.
 */
export interface Option<T = unknown> {
  readonly expected: string;
  read(text: string): T | undefined;
}

export type Options = Readonly<Record<string, Option>>;

export type ValuesOfOptions<O extends Options> = {
  readonly [K in keyof O]?: O[K] extends Option<infer T> ? T : never;
};

export const option = {
  state: { expected: 'a postal code such as NC', read: stateWithPostalCode } satisfies Option<State>,
  flag: {
    expected: 'true or false',
    read: (text) => (/^(true|false)$/.test(text) ? text === 'true' : undefined),
  } satisfies Option<boolean>,
  count: {
    expected: 'a whole number',
    read: (text) => (/^\d{1,7}$/.test(text) ? Number(text) : undefined),
  } satisfies Option<number>,
  percent: {
    expected: 'a percentage from 0 to 100',
    read: (text) => (/^\d+(\.\d+)?$/.test(text) && Number(text) <= 100 ? Number(text) : undefined),
  } satisfies Option<number>,
  oneOf: <const T extends string>(...choices: readonly T[]): Option<T> => ({
    expected: `one of ${choices.join(', ')}`,
    read: (text) => choices.find((choice) => choice === text.toUpperCase()),
  }),
  matching: (pattern: RegExp, expected: string): Option<string> => ({
    expected,
    read: (text) => (pattern.test(text) ? text : undefined),
  }),
  /** Entries separated by commas. A list from the config takes that form when it is turned into text. */
  listOf: <T>(entry: Option<T>): Option<readonly T[]> => ({
    expected: `${entry.expected}, or a list of them`,
    read(text) {
      const entries = text.split(',').map((part) => entry.read(part.trim()));
      return entries.every((value) => value !== undefined) ? entries : undefined;
    },
  }),
};

/** Reads the settings that `options` declares. It ignores any others, which may be the route's or the mapping's. */
export function readOptions<O extends Options>(
  options: O,
  given: Readonly<Record<string, unknown>>,
): ValuesOfOptions<O> {
  const entries = Object.entries(options)
    .filter(([key]) => given[key] !== undefined)
    .map(([key, { read, expected }]) => {
      const value = read(String(given[key]));
      if (value === undefined) throw new UsageError(`setting ${key}: expected ${expected}`);
      return [key, value];
    });
  return Object.fromEntries(entries) as ValuesOfOptions<O>;
}
