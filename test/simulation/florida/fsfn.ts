/** A model of FSFN: it knows what has truly happened to each child, and writes the files that tell of it. */

export type Action = 'Initial' | 'Change' | 'Card Request' | 'Closure';

export interface Submission {
  /** Counts all submissions in the order in which they were made. It travels in the comments. */
  readonly serial: number;
  readonly child: number;
  readonly action: Action;
  readonly day: string;
  readonly changes: Readonly<Record<string, string>>;
}

export const DAMAGES = {
  code: { ivEEligible: 'perhaps' },
  date: { effectiveDate: '2026-02-31' },
  length: { caseId: '12345678901' },
};

export interface Row {
  readonly submission: Submission;
  readonly damage?: keyof typeof DAMAGES;
}

export const HAPPENINGS = ['eligible', 'ineligible', 'renamed', 'card', 'leaves'] as const;

/** Every id begins with a zero, which a spreadsheet drops. */
export function idsOf(child: number) {
  return {
    personId: `000700000${child}`,
    caseId: `010000000${child}`,
    floridaPin: `090000000${child}`,
    floridaCaseNumber: `080000000${child}`,
    ssn: `08901000${child + 1}`,
  };
}

export class Fsfn {
  private readonly inCare = new Set<number>();
  private serial = 0;

  /** Whatever happens to a child who is not in care, it begins with an application. */
  record(child: number, happening: (typeof HAPPENINGS)[number], day: string): Submission {
    const make = (action: Action, changes = {}) => ({ serial: ++this.serial, child, action, day, changes });
    if (!this.inCare.has(child)) {
      this.inCare.add(child);
      return make('Initial');
    }
    if (happening === 'card') return make('Card Request');
    if (happening === 'renamed') return make('Change', { lastName: `Name${this.serial}` });
    if (happening !== 'leaves') return make('Change', { ivEEligible: happening === 'eligible' ? 'Y' : 'N' });
    this.inCare.delete(child);
    return make('Closure');
  }
}

function toElements({ submission, damage }: Row): Record<string, string> {
  const { serial, child, action, day, changes } = submission;
  const whole = {
    firstName: 'Robin',
    lastName: 'Example',
    birthDate: '2015-04-09',
    gender: 'F',
    race: 'White',
  };
  return {
    action,
    ...idsOf(child),
    submittedOn: day,
    effectiveDate: day,
    comments: String(serial),
    ...(action !== 'Change' && whole),
    ...changes,
    ...(damage && DAMAGES[damage]),
  };
}

export function toXml(rows: readonly Row[]): string {
  const elements = (row: Row) =>
    Object.entries(toElements(row)).map(([name, text]) => `<${name}>${text}</${name}>`);
  return `<submissions>${rows.map((row) => `<submission>${elements(row).join('')}</submission>`).join('')}</submissions>`;
}

/** As a spreadsheet saves it: numbers without their zeros, and dates month first. */
export function toSheet(rows: readonly Row[]): string {
  const records = rows.map(toElements);
  const headings = [...new Set(records.flatMap(Object.keys))];
  const save = (cell = '') =>
    cell.replace(/^0+(?=\d+$)/, '').replace(/^(\d{4})-0?(\d+)-0?(\d+)$/, '$2/$3/$1');
  const lines = [headings, ...records.map((record) => headings.map((heading) => save(record[heading])))];
  return lines.map((cells) => `${cells.join()}\r\n`).join('');
}
