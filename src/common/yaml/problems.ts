import { z } from 'zod';
import { LayoutError, UsageError } from '../errors/errors.js';
import { didYouMean } from '../errors/nearest.js';

export type KeyPath = readonly PropertyKey[];

export interface ConfigProblem {
  readonly path: KeyPath;
  readonly message: string;
}

const TYPE_WORDS: Readonly<Record<string, string>> = {
  object: 'keys and values',
  record: 'keys and values',
  array: 'a list',
  string: 'one value',
};

/** Words for the issues whose schemas have none of their own. */
export function wordIssue(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.input === undefined) return 'it is required';
  if (issue.code === 'invalid_type') return `expected ${TYPE_WORDS[issue.expected] ?? issue.expected}`;
  if (issue.code === 'invalid_value') return `expected one of ${issue.values.join(', ')}`;
  return undefined;
}

export function toProblems(schema: z.ZodType, issues: readonly z.core.$ZodIssue[]): ConfigProblem[] {
  return issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({
          path: [...issue.path, key],
          message: `there is no such key${didYouMean(key, keysAt(schema, issue.path))}`,
        }))
      : [{ path: issue.path, message: issue.message }],
  );
}

function keysAt(schema: z.core.$ZodType | undefined, path: KeyPath): string[] {
  const [key, ...rest] = path;
  if (schema instanceof z.ZodObject)
    return key === undefined ? Object.keys(schema.shape) : keysAt(schema.shape[String(key)], rest);
  if (schema instanceof z.ZodRecord) return keysAt(schema.valueType, rest);
  if (schema instanceof z.ZodArray) return keysAt(schema.element, rest);
  if (schema instanceof z.ZodPipe) return [...keysAt(schema.in, path), ...keysAt(schema.out, path)];
  if (schema instanceof z.ZodOptional || schema instanceof z.ZodDefault || schema instanceof z.ZodPrefault)
    return keysAt(schema.unwrap(), path);
  return [];
}

/** Gathers what is wrong in a YAML file, so that all of it is reported at once. */
export class Problems {
  readonly found: ConfigProblem[] = [];

  add(path: KeyPath, message: string): undefined {
    this.found.push({ path, message });
  }

  /** Gives what `make` gives, or notes its complaint as a problem of this key. */
  attempt<T>(path: KeyPath, make: () => T): T | undefined {
    try {
      return make();
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof LayoutError)) throw error;
      return this.add(path, error.message);
    }
  }

  /** Whether a name is among the known ones. If not, that is a problem. */
  knows(path: KeyPath, what: string, name: string, known: readonly string[]): boolean {
    if (!known.includes(name)) this.add(path, `there is no ${what} ${name}${didYouMean(name, known)}`);
    return known.includes(name);
  }
}

/** Without the keys that were not given, so that spreading it overrides nothing with `undefined`. */
export function given<T extends object>(values: T): T {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
}
