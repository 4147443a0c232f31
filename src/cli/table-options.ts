import { type Command, InvalidArgumentError, Option } from 'commander';
import type { TableOptions } from '../table/model/table.js';

/** Adds the flags that say how a table is read, where its bytes leave that open. */
export function addTableOptions(command: Command): Command {
  return command
    .option('--sheet <name>', 'of a workbook (default: the one whose headings fit)')
    .option(
      '--delimiter <character>',
      'of a CSV input, or "tab" (default: detected from the header)',
      delimiter,
    )
    .option('--row-element <name>', 'of each row in XML (default: the one that holds the columns)')
    .addOption(
      new Option('--date-order <order>', 'of dates such as 3/4/2026 (default: mdy)').choices(['mdy', 'dmy']),
    )
    .option('--century-start <year>', 'the earliest year that a two-digit year can mean', year)
    .addOption(new Option('--decimal-mark <mark>', 'of numbers (default: ".")').choices(['.', ',']))
    .option('--raw', "leave a ' before text that looks like a formula in a CSV input");
}

export function readTableOptions(command: Command): TableOptions {
  const { sheet, delimiter, rowElement, dateOrder, centuryStart, decimalMark, raw } = command.opts<
    TableOptions & { rowElement?: string }
  >();
  const given = { sheet, delimiter, rowName: rowElement, dateOrder, centuryStart, decimalMark, raw };
  // A key that is present would override the sheet that a format or a mapping names.
  return Object.fromEntries(Object.entries(given).filter(([, value]) => value !== undefined));
}

function delimiter(given: string): string {
  if (given === 'tab' || given === '\\t') return '\t';
  if (given.length !== 1 || /["\r\n]/.test(given))
    throw new InvalidArgumentError('Give one character, or "tab".');
  return given;
}

function year(given: string): number {
  if (!/^[12]\d{3}$/.test(given)) throw new InvalidArgumentError('Give a year such as 1940.');
  return Number(given);
}
