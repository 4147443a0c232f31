import { UsageError } from '#sdk/format';
import { stateWithPostalCode, type State } from './states.js';

/** A setting that a checker reads. A format must load without zod, so these read their own text. */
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
  /** Entries with commas between them, which is also how a list from the config turns into text. */
  listOf: <T>(entry: Option<T>): Option<readonly T[]> => ({
    expected: `${entry.expected}, or a list of them`,
    read(text) {
      const entries = text.split(',').map((part) => entry.read(part.trim()));
      return entries.every((value) => value !== undefined) ? entries : undefined;
    },
  }),
};

/** Reads the settings that `options` names, and leaves any others to whoever knows them. */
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
