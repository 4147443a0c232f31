import { z } from 'zod';
import type { Option, Options, ValuesOfOptions } from './options.js';

/** A mapping's settings, from the same declarations that its format's checker reads. All are optional. */
export function settingsFrom<O extends Options>(options: O): z.ZodType<ValuesOfOptions<O>> {
  const shape = Object.fromEntries(Object.entries(options).map(([key, each]) => [key, schemaOf(each)]));
  return z.strictObject(shape) as z.ZodType<ValuesOfOptions<O>>;
}

function schemaOf({ read, expected }: Option): z.ZodType {
  const error = `expected ${expected}`;
  return z
    .union([z.string(), z.number(), z.boolean(), z.array(z.union([z.string(), z.number()]))], { error })
    .transform((given, context) => {
      const value = read(String(given));
      if (value === undefined) context.addIssue(error);
      return value;
    })
    .optional();
}
