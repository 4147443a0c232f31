/** A Department of Revenue that intercepts refunds for the debtors on its list, and reports them every week. */
import type { Line } from './books.js';

export interface Intercept {
  readonly id: string;
  readonly ssn: string;
  readonly cents: number;
  readonly week: number;
  appeal: '' | 'W' | 'R' | 'Y';
  isReversed: boolean;
  /** What the agency paid with it, once it has been posted. The rest is due back. */
  lines?: readonly Line[];
  /** The agency has acted on the reversal. */
  isUndone?: boolean;
  /** The week in which the agency last had something to do about it. */
  doneWeek?: number;
}

export interface Report {
  readonly day: string;
  readonly records: readonly (Readonly<Intercept> & { readonly type: 'I' | 'R' })[];
}

export class Revenue {
  list = new Map<string, number>();
  readonly intercepts: Intercept[] = [];

  find(id: string): Intercept {
    return this.intercepts.find((intercept) => Number(intercept.id) === Number(id))!;
  }

  work(week: number, draw: (below: number) => number): void {
    for (const intercept of this.intercepts.filter(({ isReversed }) => !isReversed)) {
      if (intercept.appeal === 'R' && draw(3) === 0) intercept.appeal = draw(2) === 0 ? 'Y' : '';
      else if (intercept.appeal === '' && !intercept.lines && draw(10) === 0) intercept.appeal = 'R';
      else if (intercept.appeal !== 'Y' && week - intercept.week < 10 && draw(25) === 0) {
        Object.assign(intercept, { isReversed: true, doneWeek: undefined });
        if (draw(2) === 0) this.take(intercept.ssn, 1 + draw(intercept.cents), week, 'W');
      }
    }
    for (const [ssn, listed] of this.list)
      if (draw(7) === 0)
        this.take(ssn, Math.min(listed, 20_00 + draw(500_00)), week, draw(2) === 0 ? 'W' : '');
  }

  /** What the agency has dealt with stays in the report for one more week. */
  report(week: number, day: string): Report {
    const listed = this.intercepts.filter(({ doneWeek = week }) => doneWeek >= week - 1);
    return { day, records: listed.map((each) => ({ ...each, type: each.isReversed ? 'R' : 'I' })) };
  }

  private take(ssn: string, cents: number, week: number, appeal: Intercept['appeal']): void {
    const id = String(this.intercepts.length + 1).padStart(9, '0');
    this.intercepts.push({ id, ssn, cents, week, appeal, isReversed: false });
  }
}
