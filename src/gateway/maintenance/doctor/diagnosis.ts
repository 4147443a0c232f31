import type { Plan } from '../../routes/plan.js';

/** A `problem` keeps files from moving or exposes them. A `warning` may be meant. */
export type Diagnosis =
  | { readonly status: 'ok'; readonly message: string }
  | { readonly status: 'warning' | 'problem'; readonly message: string; readonly mend: string };

export interface Patient extends Plan {
  readonly home: string;
}

export function problem(message: string, mend: string): Diagnosis {
  return { status: 'problem', message, mend };
}

export function warning(message: string, mend: string): Diagnosis {
  return { status: 'warning', message, mend };
}

/** What was found, or else that all is well. */
export function orElse(found: readonly Diagnosis[], allIsWell: string): Diagnosis[] {
  return found.length > 0 ? [...found] : [{ status: 'ok', message: allIsWell }];
}
