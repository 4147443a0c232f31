/** What is remembered of each intercept. Sites have these entries in their state: only add optional fields. */
import { daysBetween, readDate } from '#sdk/format';
import type { Collection, OpenItemKind, RunContext, State } from '#sdk/mapping';
import { canonicalId } from '../../shared/identity.js';
import { DOR_DAY, type Intercept } from '../formats/intercepts.js';

export interface KnownIntercept {
  /** The day on which it was posted, or else last listed. */
  readonly on: string;
  readonly amount: bigint;
  /** Absent from the entries of the first release. */
  readonly effective?: string;
  /** Present until it is posted, reversed or settled by hand. */
  readonly hold?: Hold;
  /** What each debt was paid; the rest was over-collected. Absent if it was not posted from here. */
  readonly shares?: readonly Share[];
  readonly reversedOn?: string;
  /** It was marked for a refund after it had been posted, and staff have been told. */
  readonly isRefundListed?: boolean;
}

/** The newest that any file has said of an intercept that is not posted. */
export interface Hold {
  readonly flag: string;
  readonly notice?: string;
  readonly asOf?: string;
}

/** The part of an intercept that went to one debt. */
export interface Share {
  readonly debtId: string;
  readonly amount: bigint;
}

export const INTERCEPT_NOT_POSTED: OpenItemKind = {
  name: 'intercept-not-posted',
  title: 'intercepts that are neither posted nor under appeal',
  alertAfterHours: 14 * 24,
};

export function knownIntercepts(state: State): Collection<KnownIntercept> {
  return state.collection('intercepts');
}

export interface InterceptName {
  readonly id: string;
  readonly ssn: string;
  readonly program: string;
}

/** A key is the id, SSN and program. One that DOR has used before also has the effective date. */
function makeKey({ id, ssn, program }: InterceptName, effective?: string): string {
  return [id, ssn, program, ...(effective ? [effective] : [])].join('|');
}

export function parseKey(key: string): InterceptName {
  const [, id = '', ssn = '', program = ''] = /^(.*?)\|(\d{9})\|(.*?)(\|\d{4}-\d\d-\d\d)?$/.exec(key) ?? [];
  return { id, ssn, program };
}

export function readEffective(intercept: Partial<Intercept>): string | undefined {
  return readDate(intercept['EFFECTIVE-DATE'] ?? '', DOR_DAY);
}

/** An intercept this long after another is of the next tax season, whatever its id. */
const SEASON_DAYS = 180;

export interface Match {
  readonly key: string;
  readonly earlier?: KnownIntercept;
  /** Another intercept has this id, under another SSN or program or in an earlier season. */
  readonly isIdReused: boolean;
}

/** Finds the stored entry of each intercept in a file, however its id is spelled. */
export class InterceptRegister {
  private readonly stored: Collection<KnownIntercept>;
  private readonly keysById: Collection<readonly string[]>;
  private readonly today: string;

  constructor(run: RunContext, listed: Iterable<Partial<Intercept>>) {
    this.stored = knownIntercepts(run.state);
    this.keysById = run.spill();
    this.today = run.now.slice(0, 10);
    for (const intercept of listed) this.keysById.set(readName(intercept).id, []);
    for (const [key] of this.stored.entries()) this.index(key);
  }

  find(intercept: Partial<Intercept>): Match {
    const name = readName(intercept);
    const effective = readEffective(intercept);
    const keys = this.keysById.get(name.id) ?? [];
    const namesakes = keys
      .filter((key) => parseKey(key).ssn === name.ssn && parseKey(key).program.toUpperCase() === name.program)
      .flatMap((key) => {
        const earlier = this.stored.get(key);
        return earlier ? [{ key, earlier }] : [];
      })
      .sort((one, other) => (readDay(one.earlier) < readDay(other.earlier) ? -1 : 1));
    const match =
      namesakes.find(({ earlier }) => earlier.effective === effective) ??
      namesakes.find(({ earlier }) => !this.isNextSeason(effective, earlier));
    if (match) return { ...match, isIdReused: keys.length > 1 };
    return { key: makeKey(name, namesakes.length > 0 ? effective : undefined), isIdReused: keys.length > 0 };
  }

  save(key: string, intercept: KnownIntercept): void {
    this.stored.set(key, intercept);
    this.index(key);
  }

  /** A date in the future is a slip, and never a new season. */
  private isNextSeason(effective: string | undefined, earlier: KnownIntercept): boolean {
    if (effective === undefined || effective > this.today) return false;
    if (earlier.shares && effective <= earlier.on) return false;
    return daysBetween(readDay(earlier), effective) > SEASON_DAYS;
  }

  private index(key: string): void {
    const id = canonicalId(parseKey(key).id);
    const keys = this.keysById.get(id);
    if (keys && !keys.includes(key)) this.keysById.set(id, [...keys, key]);
  }
}

function readName(intercept: Partial<Intercept>): InterceptName {
  const program = intercept['PROGRAM-CODE'] ?? '';
  return {
    id: canonicalId(intercept['INTERCEPT-ID'] ?? ''),
    ssn: intercept.SSN ?? '',
    program: program.toUpperCase(),
  };
}

function readDay({ effective, on }: KnownIntercept): string {
  return effective ?? on;
}
