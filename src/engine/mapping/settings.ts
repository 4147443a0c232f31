import type { z } from 'zod';
import { UsageError } from '../../common/errors/errors.js';
import { Problems } from '../../common/yaml/problems.js';

/** Throws a `UsageError` that names every setting that is wrong. */
export function parseSettings<S>(schema: z.ZodType<S>, given: Readonly<Record<string, unknown>>): S {
  const problems = new Problems();
  const settings = problems.validate(schema, given, 'setting');
  const lines = problems.found.map(({ path, message }) => `setting ${path.join('.')}: ${message}`);
  if (lines.length > 0) throw new UsageError(lines.join('\n'));
  return settings as S;
}
