export type Severity = 'error' | 'warning' | 'note';

/** What a rule reports, without the file and record that it is about. It never quotes personal data. */
export interface Issue {
  readonly severity: Severity;
  readonly code: string;
  readonly message: string;
  readonly field?: string;
  readonly columns?: readonly [first: number, last: number];
}

export interface Location {
  readonly file: string;
  /** A record's number, or a table's row. */
  readonly record?: number;
  readonly cell?: string;
}

/** An issue with its location. */
export interface Finding {
  readonly severity: Severity;
  readonly code: string;
  readonly file: string;
  readonly record: number | null;
  readonly field: string | null;
  readonly columns?: readonly [first: number, last: number];
  readonly cell?: string;
  /** The location and the cause, in one line. */
  readonly message: string;
}

export interface FindingCount {
  readonly severity: Severity;
  readonly code: string;
  readonly field: string | null;
  readonly count: number;
}

/** Findings beyond these limits are only counted, so that memory stays flat. */
export const FINDINGS_KEPT = { ofOneCause: 1_000, inAll: 10_000 } as const;

export function isError({ severity }: Issue): boolean {
  return severity === 'error';
}

export function toFinding(location: Location, issue: Issue): Finding {
  const { file, record, cell } = location;
  const { severity, code, field, columns } = issue;
  const where = [file, cell ? `cell ${cell}` : record && `record ${record}`, describeField(issue)];
  return {
    severity,
    code,
    file,
    record: record ?? null,
    field: field ?? null,
    ...(columns && { columns }),
    ...(cell && { cell }),
    message: `${where.filter(Boolean).join(', ')}: ${issue.message}`,
  };
}

function describeField({ field, columns }: Issue): string | undefined {
  if (!columns) return field;
  const span = columns[0] === columns[1] ? `column ${columns[0]}` : `columns ${columns[0]}-${columns[1]}`;
  return field ? `${field} (${span})` : span;
}

function isSameRecord(one: Location, other: Location): boolean {
  return one.record !== undefined && one.record === other.record && one.file === other.file;
}

/** Gathers the findings of one run. */
export class Findings {
  readonly kept: Finding[] = [];
  private readonly causes = new Map<string, { -readonly [K in keyof FindingCount]: FindingCount[K] }>();
  /** The record that was last reported on, with its issues, whether or not they were kept. */
  private latest: { readonly location: Location; readonly issues: Issue[] } | undefined;

  add(location: Location, issue: Issue): void {
    if (this.latest && isSameRecord(this.latest.location, location)) this.latest.issues.push(issue);
    else this.latest = { location, issues: [issue] };
    const cause = this.tally(issue.severity, issue.code, issue.field ?? null, 1);
    const hasRoom = cause.count <= FINDINGS_KEPT.ofOneCause && this.kept.length < FINDINGS_KEPT.inAll;
    // The first of each cause is always kept, so that a flood of notes cannot hide an error.
    if (hasRoom || cause.count === 1) this.kept.push(toFinding(location, issue));
  }

  /** Whether the record that was last reported on is this one, and has this issue. */
  hasJustAdded(location: Location, { code, field, message }: Issue): boolean {
    if (!this.latest || !isSameRecord(this.latest.location, location)) return false;
    return this.latest.issues.some(
      (each) => each.code === code && each.field === field && each.message === message,
    );
  }

  absorb(other: Findings): void {
    this.kept.push(...other.kept.slice(0, Math.max(1, FINDINGS_KEPT.inAll - this.kept.length)));
    for (const { severity, code, field, count } of other.counts()) this.tally(severity, code, field, count);
  }

  /** Turns the errors among the `issues` of one record into warnings, because the record was used after all. */
  soften({ file, record }: Location, issues: readonly Issue[]): void {
    for (const { severity, code, field = null } of issues) {
      if (severity !== 'error') continue;
      this.tally('error', code, field, -1);
      this.tally('warning', code, field, 1);
    }
    this.kept.forEach((finding, index) => {
      if (finding.record === record && finding.file === file && finding.severity === 'error')
        this.kept[index] = { ...finding, severity: 'warning' };
    });
  }

  counts(): FindingCount[] {
    return [...this.causes.values()].filter(({ count }) => count > 0);
  }

  private tally(severity: Severity, code: string, field: string | null, count: number): FindingCount {
    const key = `${severity} ${code} ${field}`;
    let cause = this.causes.get(key);
    if (!cause) this.causes.set(key, (cause = { severity, code, field, count: 0 }));
    cause.count += count;
    return cause;
  }
}
