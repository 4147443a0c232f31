import { z } from 'zod';
import { isDatePattern } from '../values/dates.js';
import { parseDecimal } from '../values/money.js';

/**
 * Schemas for values that arrive as text, as those of YAML files and of `--set` do. zod's own coercion will not serve:
 * it reads a blank as 0, and "false" as true.
 */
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

/** A list of text, in which a single entry may be written without the list. */
export const textList = z.preprocess(
  (given) => (typeof given === 'string' ? [given] : given),
  z.array(z.string()),
);

export const datePattern = z
  .string()
  .refine(isDatePattern, 'expected a pattern such as yyyyMMdd, of yyyy yy MM dd DDD HH mm ss');

/** Lets a value or a list stand for an object that has only `key`. */
export function shortFor<T extends z.ZodType>(key: string, schema: T) {
  return z.preprocess(
    (given) => (typeof given === 'string' || Array.isArray(given) ? { [key]: given } : given),
    schema,
  );
}
