import { formatDate, isDateForm } from './dates.js';
import { UsageError } from './errors.js';

/**
 * Fills a name such as `NDM.{state}.D{yyMMdd}`. What stands in braces is one of the parts given, or else a date
 * form that is filled from the time of sending.
 */
export function fillDatasetName(
  template: string,
  now: string,
  parts: Readonly<Record<string, string>> = {},
): string {
  const name = template.replace(/\{([^{}]*)\}/g, (_, token: string) => {
    if (Object.hasOwn(parts, token)) return parts[token] ?? '';
    if (isDateForm(token)) return formatDate(now, token);
    throw new UsageError(
      `the name ${template} has {${token}}, which is neither a date form nor known of this file`,
    );
  });
  if (/^\.{0,2}$|[/\\\p{Cc}]/u.test(name))
    throw new UsageError(`the name ${template} does not give a plain file name`);
  return name;
}
