import { z } from 'zod';
import type { Option, Options, ValuesOfOptions } from './options.js';

/** A mapping's settings schema, made from the options that its format's checker reads. All are optional. */
export function settingsFrom<O extends Options>(options: O): z.ZodType<ValuesOfOptions<O>> {
  const shape = Object.entries(options).map(([key, each]) => [key, toSchema(each).optional()]);
  return z.strictObject(Object.fromEntries(shape)) as z.ZodType<ValuesOfOptions<O>>;
}

function toSchema({ read, expected }: Option): z.ZodType {
  return z
    .transform((given) => read(String(given)))
    .refine((value) => value !== undefined, `expected ${expected}`);
}
