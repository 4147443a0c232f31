import type { Issue } from '#sdk/format';
import { rejected, used, type At, type Collection, type Outcome } from '#sdk/mapping';
import { findColumn, fitRow, isError, type Row } from '../../shared/federal/cells.js';
import type { ElementField } from '../../shared/federal/elements.js';
import { isMonth } from '../../shared/federal/ranges.js';
import { canonicalId } from '../../shared/identity.js';
import { FIELDS, type Level } from './elements.js';

/** The values of a record in the order of its fields, as one string, which is far cheaper to store than a list. */
type Cells = string;
/** Separates the values. None of them holds a tab, since values are printable. */
const BETWEEN = '\t';

interface Child {
  readonly key: string;
  readonly row: number;
  readonly cells: Cells;
  readonly settings: Cells[];
}

export interface Family {
  readonly row: number;
  readonly cells: Cells;
  readonly children: Child[];
}

/** The month of the families whose element 1 is not a month. */
export const UNDATED = 'undated';

/** One digit nine times over is what a system enters when it has no number. */
const PLACEHOLDER = /^(\d)\1{8}$/;

/** What it means when an identifying element comes again in a month. */
const CLASHES = {
  2: { code: 'split-family', problem: 'but 02 and 03 are not both alike, so they are sent as two families' },
  3: { code: 'split-family', problem: 'but another case number (02), so they are sent as two families' },
  17: { code: 'duplicate-child', problem: 'for another family or child, so the child may be counted twice' },
} as const;

/** Gathers rows, in any order, into families. Each month keeps its families in the order of their first rows. */
export class Caseload {
  /** The number of families in each month. */
  readonly months = new Map<string, number>();

  constructor(
    private readonly families: Collection<Family>,
    /** Each family's key in `families`, by its month and identifiers. */
    private readonly places: Collection<string>,
    /** The row that first had each case number and SSN, by month. */
    private readonly firstRows: Collection<number>,
  ) {}

  add(row: Row, at: At): Outcome {
    const remarks: Issue[] = [];
    const fitCells = (fields: readonly ElementField[]): Cells => {
      const fitted = fitRow(fields, row);
      remarks.push(...fitted.remarks);
      return Object.values(fitted.values).join(BETWEEN);
    };
    const familyCells = fitCells(FIELDS.family);
    const childCells = fitCells(FIELDS.child);
    const setting = fitCells(FIELDS.setting);
    if (remarks.some(isError)) return { is: 'rejected', remarks };

    const [period = '', caseNumber = '', ssn = ''] = familyCells.split(BETWEEN, 3);
    if (!caseNumber && !ssn)
      return rejected(
        'no-identifier',
        undefined,
        'the family has neither a case identifier (02) nor an SSN (03)',
      );
    const month = isMonth(period) ? period : UNDATED;
    const identity = JSON.stringify([month, caseNumber, ssn]);
    const known = this.places.get(identity);
    const place = known ?? `${month} ${String(at.number).padStart(10, '0')}`;
    const family = (known && this.families.get(known)) || {
      row: at.number,
      cells: familyCells,
      children: [],
    };

    const key = childKey(row.child, childCells);
    const child = family.children.find((each) => each.key === key);
    const conflict =
      conflictWith(family, familyCells, 'family') ?? (child && conflictWith(child, childCells, 'child'));
    if (conflict) return conflict;

    if (child?.settings.includes(setting)) at.remark(repeatedSetting(child));
    if (child) child.settings.push(setting);
    else family.children.push({ key, row: at.number, cells: childCells, settings: [setting] });
    if (child && key === childCells) at.remark(takenAsOneChild(child));
    this.families.set(place, family);
    if (!child) this.claim(month, 17, childCells.split(BETWEEN, 1).join(), at);
    if (!known) {
      this.claim(month, 2, caseNumber, at);
      this.claim(month, 3, ssn, at);
      this.places.set(identity, place);
      this.months.set(month, (this.months.get(month) ?? 0) + 1);
    }
    for (const remark of remarks) at.remark(remark);
    return used;
  }

  *familiesIn(month: string): Iterable<Family> {
    for (const [, family] of this.families.entries(`${month} `)) yield family;
  }

  /** Warns when a new family or child has the identifier of another, since it is then probably reported twice. */
  private claim(month: string, element: keyof typeof CLASHES, id: string, at: At): void {
    if (id === '' || (element !== 2 && PLACEHOLDER.test(id))) return;
    const key = `${month} ${element} ${canonicalId(id)}`;
    const row = this.firstRows.get(key);
    if (row === undefined) return this.firstRows.set(key, at.number);
    const { code, problem } = CLASHES[element];
    const field = findColumn([...FIELDS.family, ...FIELDS.child], element);
    at.remark({ severity: 'warning', code, field, message: `row ${row} has the same one, ${problem}` });
  }
}

/** A child is known by the column `child`, or else by element 17, or else by all of its elements. */
function childKey(given: string | undefined, cells: Cells): string {
  const [ssn = ''] = cells.split(BETWEEN, 1);
  if (given) return `child ${canonicalId(given)}`;
  return ssn === '' || PLACEHOLDER.test(ssn) ? cells : ssn;
}

function conflictWith(earlier: Family | Child, cells: Cells, level: 'family' | 'child'): Outcome | undefined {
  if (cells === earlier.cells) return undefined;
  const now = toValues(level, cells);
  const before = toValues(level, earlier.cells);
  const changed = FIELDS[level].find(({ field }) => now[field] !== before[field]);
  return (
    changed &&
    rejected('conflict', changed.column, `row ${earlier.row} gives another value for the same ${level}`)
  );
}

function takenAsOneChild({ row }: Child): Issue {
  const message = `taken as another setting of the child in row ${row}; twins need element 17 or a column "child" to tell them apart`;
  return { severity: 'note', code: 'same-child', message };
}

function repeatedSetting({ row }: Child): Issue {
  const message = `the child of row ${row} already has a setting with this type, amount and hours; both are sent`;
  return { severity: 'warning', code: 'repeated-setting', message };
}

type CaseRecord = Row & { readonly _record: Level };

function toValues(level: Level, cells: Cells): CaseRecord {
  const values: Record<string, string> = {};
  const given = cells.split(BETWEEN);
  FIELDS[level].forEach(({ field }, index) => (values[field] = given[index] ?? ''));
  return Object.assign(values, { _record: level });
}

/** A family's records, in the order of the file. */
export function toRecords({ cells, children }: Family): CaseRecord[] {
  return [
    toValues('family', cells),
    ...children.flatMap((child) => [
      toValues('child', child.cells),
      ...child.settings.map((each) => toValues('setting', each)),
    ]),
  ];
}
