import { createHash } from 'node:crypto';
import { daysBetween, type Issue } from '#sdk/format';
import type { At, Collection, RunContext } from '#sdk/mapping';
import { canonicalId } from './identity.js';

/** A rejected row that has not come back. Sites have these in their state: only add optional fields. */
interface RejectedRow {
  readonly rejectedAt: string;
  /** For each field, a digest that is too short to give its value away. */
  readonly digests: Readonly<Record<string, string>>;
  /** The fields that its errors named. */
  readonly faulty: readonly string[];
  /** How many other fields a correction may change: one, if an error named none of the row's. */
  readonly leeway: number;
  /** Another row of the person has been accepted since. */
  readonly isOvertaken?: boolean;
}

const REMEMBERED = { rows: 20, days: 180 } as const;

/**
 * Notices a row that is corrected and dropped again after a newer one of the same person, which it would undo.
 * Rows have no ids, so a correction is known by being the same row but for the fields that were at fault.
 */
export class Corrections {
  private readonly byPerson: Collection<readonly RejectedRow[]>;
  private readonly now: string;

  constructor(run: Pick<RunContext, 'state' | 'now'>) {
    this.byPerson = run.state.collection('rejected-rows');
    this.now = run.now;
  }

  noteRejected(person: string, row: object, errors: readonly Issue[]): void {
    if (person === '') return;
    const digests = digestFields(row);
    const named = errors
      .filter(({ code }) => code !== 'waiting')
      .map(({ field }) => findField(digests, field));
    const faulty = named.filter((field) => field !== undefined);
    const known = this.list(person);
    // A correction that fails again is still as old as the row that it corrects.
    const earlier = known.find((rejected) => isCorrection(digests, rejected));
    const leeway = Number(faulty.length < named.length);
    const noted = { rejectedAt: this.now, ...earlier, digests, faulty, leeway };
    const rows = earlier ? known.map((other) => (other === earlier ? noted : other)) : [...known, noted];
    this.byPerson.set(person, rows.slice(-REMEMBERED.rows));
  }

  /** Warns, and returns `true`, if this row corrects one that a newer row of the person has overtaken. */
  flagIfOvertaken(person: string, row: object, at: At): boolean {
    const corrected = findCorrected(this.list(person), row, at);
    if (!corrected?.isOvertaken) return false;
    const message =
      `it corrects a row that was rejected on ${corrected.rejectedAt.slice(0, 10)}, and a newer row of the same ` +
      'person or case has gone since: check that it does not undo that one';
    at.remark({ severity: 'warning', code: 'corrected-after-newer', message });
    return true;
  }

  noteAccepted(person: string, row: object, at: At): void {
    const known = this.list(person);
    if (known.length === 0) return;
    const corrected = findCorrected(known, row, at);
    // A correction overtakes only the rows that were rejected before its own.
    const place = corrected ? known.indexOf(corrected) : known.length;
    const others = known
      .filter((other) => other !== corrected)
      .map((other, index) => (index < place ? { ...other, isOvertaken: true } : other));
    if (others.length > 0) this.byPerson.set(person, others);
    else this.byPerson.delete(person);
  }

  private list(person: string): readonly RejectedRow[] {
    const known = this.byPerson.get(person) ?? [];
    return known.filter(({ rejectedAt }) => daysBetween(rejectedAt, this.now) <= REMEMBERED.days);
  }
}

/** Every row of a file of rejects is a correction, however much of it was changed. */
function findCorrected(known: readonly RejectedRow[], row: object, at: At): RejectedRow | undefined {
  if (known.length === 0) return undefined;
  const digests = digestFields(row);
  const alike = known.find((rejected) => isCorrection(digests, rejected));
  return alike ?? (/\.rejected\b/.test(at.file) ? known[0] : undefined);
}

function isCorrection(digests: RejectedRow['digests'], rejected: RejectedRow): boolean {
  const changed = Object.keys(digests).filter(
    (field) => digests[field] !== rejected.digests[field] && !rejected.faulty.includes(field),
  );
  return changed.length <= rejected.leeway;
}

/** An error within a list names its field as `incomes(2)` or `incomes.amount`. */
function findField(digests: RejectedRow['digests'], named = ''): string | undefined {
  const [field = ''] = named.split(/[(.[]/);
  return Object.hasOwn(digests, field) ? field : undefined;
}

function digestFields(row: object): RejectedRow['digests'] {
  const digest = (value: unknown): string => {
    // A spreadsheet in which the row was corrected may have dropped zeros from its other fields.
    const text = JSON.stringify(value ?? '', (_, part: unknown) =>
      typeof part === 'bigint' || typeof part === 'string' ? canonicalId(`${part}`) : part,
    );
    return createHash('sha256').update(text).digest('base64url').slice(0, 2);
  };
  return Object.fromEntries(Object.entries(row).map(([field, value]) => [field, digest(value)]));
}
