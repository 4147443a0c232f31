/**
 * When one row of a person is rejected, their other rows wait. A mapping cannot know beforehand which rows will be
 * rejected, so a pass that finds such persons is thrown away, and the mapping runs again with them waiting.
 */
import type { Findings, Issue } from '../../common/errors/findings.js';
import { invalid } from '../pipeline.js';
import type { UndoableState } from '../state/savepoints.js';
import type { At, Handler, Outcome, RowHooks } from './mapping.js';
import type { MappingOutputs } from './outputs.js';

/** What the earlier passes of a run found. */
export class Rejections {
  /** For each person with a rejected row, where the first one stands. */
  readonly persons = new Map<string, string>();
  /** The errors of the valid rows that were rejected. */
  readonly rows = new Map<string, readonly Issue[]>();
}

/** Decides the rows of one file. */
export interface RowHandlers {
  readonly valid: Handler;
  /** For a row that failed its own checks, which have already been reported as `issues`. */
  readonly invalid?: (values: never, at: At, issues: readonly Issue[]) => Outcome;
}

type Hooks = RowHooks<never>;

const PROTECTIVE_ONLY: Issue = {
  severity: 'warning',
  code: 'protective-only',
  message: 'only what protects the person was taken from this row; the rest needs a corrected file',
};

/** Applies a mapping's hooks during one pass. */
export class WaitingRows {
  private readonly waiting: ReadonlyMap<string, string>;

  constructor(
    private readonly rejections: Rejections,
    private readonly outputs: MappingOutputs,
    private readonly findings: Findings,
    private readonly state: UndoableState | undefined,
  ) {
    this.waiting = new Map(rejections.persons);
  }

  /** Whether this pass rejected a row of someone who was not waiting in it. */
  get needsAnotherPass(): boolean {
    return this.rejections.persons.size > this.waiting.size;
  }

  isWaiting(person: string): boolean {
    return this.waiting.has(person);
  }

  /** `fileId` tells this file from the others of the run, whose names may be the same. */
  createHandlers(fileId: string, handle: Handler, hooks: Hooks): RowHandlers {
    const guarded = this.outputs.guard(handle);
    if (!hooks.person && !hooks.protect && !hooks.onRejected) return { valid: guarded };

    const decide: Handler = (row, at) => {
      const cause = this.findCause(hooks, row);
      if (cause === undefined) {
        const outcome = guarded(row, at);
        if (outcome.is === 'rejected' && this.notePersons(hooks, row, at))
          this.rejections.rows.set(`${fileId}/${at.number}`, outcome.remarks);
        return outcome;
      }
      const errors = this.rejections.rows.get(`${fileId}/${at.number}`);
      return errors ? this.rejectAgain(() => guarded(row, at), errors) : this.wait(hooks, row, at, cause);
    };

    return {
      valid: (row, at) => {
        const outcome = decide(row, at);
        return outcome.is === 'rejected' ? this.announce(hooks, row, at, outcome, outcome.remarks) : outcome;
      },
      invalid: (row, at, issues) => {
        const outcome = this.protect(hooks, row, at, 'invalid');
        if (outcome.is !== 'rejected') {
          this.findings.soften({ file: at.file, record: at.number }, issues);
          return outcome;
        }
        this.notePersons(hooks, row, at);
        return this.announce(hooks, row, at, outcome, [...issues, ...outcome.remarks]);
      },
    };
  }

  /** Where the rejected row stands for which this row must wait, if there is one. */
  private findCause(hooks: Hooks, row: never): string | undefined {
    if (this.waiting.size === 0) return undefined;
    const person = listPersons(hooks, row).find((one) => this.waiting.has(one));
    return person && this.waiting.get(person);
  }

  /** Returns whether the row is anybody's. */
  private notePersons(hooks: Hooks, row: never, at: At): boolean {
    const { persons } = this.rejections;
    const ofRow = listPersons(hooks, row);
    for (const person of ofRow)
      if (!persons.has(person)) persons.set(person, `${at.file}, record ${at.number}`);
    return ofRow.length > 0;
  }

  /**
   * Gives the mapping the row at fault once more, for the warnings and worklist rows that come with its rejection.
   * It might pass now that the rows before it wait, so nothing may be written for it.
   */
  private rejectAgain(handle: () => Outcome, errors: readonly Issue[]): Outcome {
    const savepoint = this.state?.savepoint();
    const outcome = this.outputs.refuseWrites(errors, handle);
    if (outcome.is === 'rejected') savepoint?.keep();
    else savepoint?.rollBack();
    return { is: 'rejected', remarks: errors };
  }

  private wait(hooks: Hooks, row: never, at: At, cause: string): Outcome {
    const outcome = this.protect(hooks, row, at, 'waiting');
    if (outcome.is !== 'rejected') return outcome;
    const message = `it waits, because another row of the same person or case was rejected (${cause})`;
    return { is: 'rejected', remarks: [...outcome.remarks, { severity: 'error', code: 'waiting', message }] };
  }

  private protect(hooks: Hooks, row: never, at: At, why: 'invalid' | 'waiting'): Outcome {
    const outcome = this.outputs.guard(() => hooks.protect?.(row, at, why) ?? invalid)(row, at);
    if (outcome.is === 'used') at.remark(PROTECTIVE_ONLY);
    return outcome;
  }

  private announce(hooks: Hooks, row: never, at: At, outcome: Outcome, issues: readonly Issue[]): Outcome {
    const errors = issues.filter(({ severity }) => severity === 'error');
    return this.outputs.guard(() => {
      hooks.onRejected?.(row, at, errors);
      return outcome;
    })(row, at);
  }
}

function listPersons(hooks: Hooks, row: never): string[] {
  return [hooks.person?.(row)].flat().filter((person): person is string => !!person);
}
