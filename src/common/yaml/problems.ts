import type { z } from 'zod';
import { LayoutError, UsageError } from '../errors/errors.js';
import { didYouMean } from '../errors/nearest.js';

export type KeyPath = readonly PropertyKey[];

export interface ConfigProblem {
  readonly path: KeyPath;
  readonly message: string;
}

/** Collects what is wrong in a config, a layout or some settings, by key, so that all of it is reported at once. */
export class Problems {
  constructor(
    readonly found: ConfigProblem[] = [],
    private readonly prefix: KeyPath = [],
  ) {}

  /** A collector for the keys below `path`, which adds to the same list. */
  under(...path: KeyPath): Problems {
    return new Problems(this.found, [...this.prefix, ...path]);
  }

  add(path: KeyPath, message: string): undefined {
    this.found.push({ path: [...this.prefix, ...path], message });
  }

  /** Returns what `make` returns. If it throws an error that is worded for users, that is a problem of this key. */
  attempt<T>(path: KeyPath, make: () => T): T | undefined {
    try {
      return make();
    } catch (error) {
      return this.addThrown(path, error);
    }
  }

  attemptAsync<T>(path: KeyPath, making: Promise<T>): Promise<T | undefined> {
    return making.catch((error: unknown) => this.addThrown(path, error));
  }

  /** Whether a name is among the known ones. If not, that is a problem. */
  knows(path: KeyPath, what: string, name: string, known: readonly string[]): boolean {
    if (!known.includes(name)) this.add(path, `there is no ${what} ${name}${didYouMean(name, known)}`);
    return known.includes(name);
  }

  /** Parses a value by a zod schema, and adds zod's issues in plain words. `noun` is what an unknown key is called. */
  validate<T>(schema: z.ZodType<T>, value: unknown, noun = 'key'): T | undefined {
    const parsed = schema.safeParse(value, { error: describeZodIssue });
    for (const issue of parsed.error?.issues ?? []) {
      if (issue.code !== 'unrecognized_keys') {
        this.add(issue.path, issue.message);
        continue;
      }
      const known = listKeys(schema, issue.path);
      for (const key of issue.keys)
        this.add([...issue.path, key], `there is no such ${noun}${didYouMean(key, known)}`);
    }
    return parsed.data;
  }

  private addThrown(path: KeyPath, error: unknown): undefined {
    if (!(error instanceof UsageError || error instanceof LayoutError)) throw error;
    return this.add(path, error.message);
  }
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  object: 'keys and values',
  record: 'keys and values',
  array: 'a list',
  string: 'one value',
};

/** The message for an issue whose schema has none of its own. */
function describeZodIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'it is required';
  if (issue.code === 'invalid_type') return `expected ${TYPE_WORDS[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return `expected one of ${issue.values.join(', ')}`;
  return undefined;
}

/** The keys that a schema allows at `path`. It reads zod's definitions, so that this module need not load zod. */
function listKeys(schema: z.core.$ZodType | undefined, path: KeyPath): string[] {
  const def = (schema as z.core.$ZodTypes | undefined)?._zod.def;
  const [key, ...rest] = path;
  switch (def?.type) {
    case 'object':
      return key === undefined ? Object.keys(def.shape) : listKeys(def.shape[String(key)], rest);
    case 'record':
      return listKeys(def.valueType, rest);
    case 'array':
      return listKeys(def.element, rest);
    case 'pipe':
      return [...listKeys(def.in, path), ...listKeys(def.out, path)];
    case 'optional':
    case 'default':
    case 'prefault':
      return listKeys(def.innerType, path);
    default:
      return [];
  }
}

/** Drops the keys whose value is `undefined`, so that spreading the result overrides only what was given. */
export function given<T extends object>(values: T): T {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
}
