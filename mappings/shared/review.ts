import type { Issue } from '#sdk/format';
import type { At, Outcome } from '#sdk/mapping';
import { cutToWidth, toPlainUpper } from './text.js';

export type Flag = 'Y' | 'N' | '';

const FLAGS = { Yes: 'Y', No: 'N', True: 'Y', False: 'N' } as const;

/** Collects every error of one table row while its values are read, so that staff can correct it in one go. */
export class Review {
  private readonly errors: Issue[] = [];

  constructor(private readonly at: At) {}

  get hasErrors(): boolean {
    return this.errors.length > 0;
  }

  /** The outcome of a row that has errors. */
  get rejection(): Outcome {
    return { is: 'rejected', remarks: this.errors };
  }

  reject(code: string, field: string, message: string): void {
    this.add({ severity: 'error', code, field, message });
  }

  warn(code: string, field: string | undefined, message: string): void {
    this.at.remark({ severity: 'warning', code, field, message });
  }

  /** Adds an error for each of these fields that is blank. */
  require(who: string, fields: Readonly<Record<string, unknown>>): void {
    for (const [field, value] of Object.entries(fields)) {
      if (value === '' || value === null || value === undefined) this.add(neededBy(who, field));
    }
  }

  /** As `lookUp`, but a value that is neither blank nor in the table is an error. */
  choice<Name extends string>(
    table: Readonly<Record<Name, unknown>>,
    given: string,
    field: string,
  ): Name | undefined {
    if (given === '') return undefined;
    const found = lookUp(table, given);
    if (found === undefined)
      this.reject('unknown-code', field, `expected one of: ${Object.keys(table).join(', ')}`);
    return found;
  }

  /** The code for a name or a code; `''` for a blank. */
  code<Name extends string, Code extends string>(
    table: Readonly<Record<Name, Code>>,
    given: string,
    field: string,
  ): Code | '' {
    const name = this.choice(table, given, field);
    return name === undefined ? '' : table[name];
  }

  flag(given: string, field: string): Flag {
    return this.code(FLAGS, given, field);
  }

  /** A name or an address in plain upper case, cut to the partner's width with a note. */
  fit(text: string, width: number, field: string): string {
    return cutToWidth(toPlainUpper(text), width, field, this.at);
  }

  /** Only a field's first error is kept, because the others follow from it. */
  private add(error: Issue): void {
    if (!this.errors.some(({ field }) => field === error.field)) this.errors.push(error);
  }
}

/** The error for a blank field that another value makes required. `who` is, for example, "a new account". */
export function neededBy(who: string, field: string): Issue {
  return { severity: 'error', code: 'required', field, message: `${who} needs it` };
}

/** The name in a code table that `given` stands for, by that name or by its code, in any case and spacing. */
export function lookUp<Name extends string>(
  table: Readonly<Record<Name, unknown>>,
  given: string,
): Name | undefined {
  const names = Object.keys(table) as Name[];
  const exact = names.find((name) => name === given || table[name] === given);
  if (exact !== undefined) return exact;
  const wanted = bare(given);
  return names.find((name) =>
    [name, table[name]].some((form) => typeof form === 'string' && bare(form) === wanted),
  );
}

function bare(text: string): string {
  return text.replace(/[\s._'-]/g, '').toUpperCase();
}
