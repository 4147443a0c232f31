import { readDate } from '#sdk/format';
import type { At, Collection, RecordIn, RunContext } from '#sdk/mapping';
import { flagFarDate } from '../../shared/dates.js';
import { canonicalId, joinIds } from '../../shared/identity.js';
import { DAY_PATTERN } from '../formats/conventions.js';
import type { democ } from '../formats/democ.js';
import type { movec } from '../formats/movec.js';

type Child = RecordIn<typeof democ>;
type Movement = RecordIn<typeof movec>;

/** A roster is made each month, so an older one has probably been sent. */
const RUN_DATE_LIMITS = { daysBefore: 31, daysAfter: 7 };

/** The roster types that amend a line of an earlier roster, and so may cover the days of another. */
const AMENDMENTS = ['A', 'D', 'T'];

interface Days {
  readonly row: number;
  readonly from: string;
  readonly to: string;
}

/** The checks that compare one row of a workbook with the others. All children are added before any movement. */
export class Roster {
  private readonly children: Collection<{ readonly row: number; readonly born: string }>;
  private readonly rowsByCin: Collection<number>;
  private readonly daysByChild: Collection<readonly Days[]>;
  private readonly runDates = new Set<string>();

  constructor(private readonly run: RunContext) {
    this.children = run.spill();
    this.rowsByCin = run.spill();
    this.daysByChild = run.spill();
  }

  addChild(child: Child, at: At): void {
    this.checkRunDate(child, at);
    const key = childKey(child);
    if (key !== undefined) {
      const earlier = this.children.get(key);
      if (earlier) warn(at, 'duplicate', 'CHILD-ID', `row ${earlier.row} has the same id`);
      else this.children.set(key, { row: at.number, born: child['CHILD-DOB'] });
    }
    const cin = canonicalId(child['CHILD-CIN']);
    if (cin === '') return;
    const row = this.rowsByCin.get(cin);
    if (row === undefined) this.rowsByCin.set(cin, at.number);
    else warn(at, 'duplicate', 'CHILD-CIN', `row ${row} has the same CIN`);
  }

  addMovement(movement: Movement, at: At): void {
    this.checkRunDate(movement, at);
    const key = childKey(movement);
    if (key === undefined) return;
    const child = this.children.get(key);
    if (!child) warn(at, 'unknown-child', 'CHILD-ID', 'no usable row of DEMOC has this id and agency');
    else if (movement['FROM-DT'] < child.born)
      warn(at, 'date-order', 'FROM-DT', "is before the child's birth");
    if (!AMENDMENTS.includes(movement['REC-TYPE'])) this.checkOverlap(key, movement, at);
  }

  /** A child's day is billed once or suspended, and never both. */
  private checkOverlap(key: string, { 'FROM-DT': from, 'TO-DT': to }: Movement, at: At): void {
    const earlier = this.daysByChild.get(key) ?? [];
    const shared = earlier.find((days) => days.from <= to && from <= days.to);
    if (shared)
      warn(at, 'days-overlap', 'FROM-DT', `row ${shared.row} has some of the same days of this child`);
    this.daysByChild.set(key, [...earlier, { row: at.number, from, to }]);
  }

  /** Every row repeats the date, so each date is reported once. */
  private checkRunDate({ 'RUN-DATE': date }: Child | Movement, at: At): void {
    if (this.runDates.has(date)) return;
    if (this.runDates.size > 0) warn(at, 'run-date', 'RUN-DATE', 'differs from that of earlier rows');
    this.runDates.add(date);
    flagFarDate(readDate(date, DAY_PATTERN), this.run.now, RUN_DATE_LIMITS, 'RUN-DATE', at);
  }
}

/** An agency need not give its children ids. */
export function childKey(row: Partial<Child | Movement>): string | undefined {
  const id = canonicalId(row['CHILD-ID'] ?? '');
  return id === '' ? undefined : joinIds(canonicalId(row['AUTH-AGCY'] ?? ''), id);
}

function warn(at: At, code: string, field: string, message: string): void {
  at.remark({ severity: 'warning', code, field, message });
}
