import { formatDate, isDatePattern } from '../../common/values/dates.js';
import { UsageError } from '../../common/errors/errors.js';

/**
 * Fills a name such as `NDM.{state}.D{yyMMdd}`. What stands in braces is one of the parts given, or else a date
 * pattern that is filled from the time of sending. An empty part is one that could not be found in the records.
 */
export function fillDatasetName(
  template: string,
  now: string,
  parts: Readonly<Record<string, string>> = {},
): string {
  const name = template.replace(/\{([^{}]*)\}/g, (_, token: string) => {
    if (parts[token] === '')
      throw new UsageError(
        `the file's name needs the ${token}, and no record shows it: give the setting ${token}`,
      );
    if (Object.hasOwn(parts, token)) return parts[token] ?? '';
    if (isDatePattern(token)) return formatDate(now, token);
    throw new UsageError(
      `the name ${template} has {${token}}, which is neither a date pattern nor known of this file`,
    );
  });
  if (/^\.{0,2}$|[/\\\p{Cc}]/u.test(name))
    throw new UsageError(`the name ${template} does not give a plain file name`);
  return name;
}
