import { z } from 'zod';
import { UsageError } from '../../common/errors/errors.js';
import { parseDecimal } from '../../common/values/money.js';
import { didYouMean } from '../../common/errors/nearest.js';

/** Settings arrive as text, so that `0123` keeps its zero. These read that text without zod's loose coercion. */
export const setting = {
  flag: () =>
    z.union([z.boolean(), z.stringbool({ truthy: ['true'], falsy: ['false'] })], {
      error: 'expected true or false',
    }),
  count: () =>
    z.union([z.int().nonnegative(), z.string().regex(/^\d+$/).transform(Number)], {
      error: 'expected a whole number',
    }),
  /** Dollars, given as cents. */
  money: () =>
    z.string().transform((text, context) => {
      const cents = parseDecimal(text, 2);
      if (cents !== undefined && cents >= 0n) return cents;
      context.addIssue('expected an amount such as 25.00');
      return z.NEVER;
    }),
  /** A list, or text with commas between the entries. */
  list: () =>
    z.union([z.array(z.string()), z.string().transform((text) => text.split(/\s*,\s*/).filter(Boolean))], {
      error: 'expected a list',
    }),
};

export interface SettingProblem {
  readonly key: string;
  readonly message: string;
}

/** What is wrong with some settings, in words for the person who wrote them. */
export function settingProblems(
  schema: z.ZodType,
  given: Readonly<Record<string, unknown>>,
): SettingProblem[] {
  const known = schema instanceof z.ZodObject ? Object.keys(schema.shape) : [];
  const issues = schema.safeParse(given, { error: wordMissing }).error?.issues ?? [];
  return issues.flatMap((issue) =>
    issue.code === 'unrecognized_keys'
      ? issue.keys.map((key) => ({ key, message: `there is no such setting${didYouMean(key, known)}` }))
      : [{ key: issue.path.join('.'), message: issue.message }],
  );
}

function wordMissing(issue: { readonly input?: unknown }): string | undefined {
  return issue.input === undefined ? 'it is required' : undefined;
}

export function parseSettings<S>(schema: z.ZodType<S>, given: Readonly<Record<string, unknown>>): S {
  const parsed = schema.safeParse(given);
  if (parsed.success) return parsed.data;
  const lines = settingProblems(schema, given).map(({ key, message }) => `setting ${key}: ${message}`);
  throw new UsageError(lines.join('\n'));
}
