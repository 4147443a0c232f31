import { LayoutError } from '../../record/errors.js';
import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { ConfigProblem, KeyPath } from '../../common/yaml/problems.js';

/** Gathers what is wrong in a layout, so that all of it is reported at once. */
export class Problems {
  readonly found: ConfigProblem[] = [];

  add(path: KeyPath, message: string): undefined {
    this.found.push({ path, message });
  }

  /** Gives what `make` gives, or notes its complaint as a problem of this key. */
  attempt<T>(path: KeyPath, make: () => T): T | undefined {
    try {
      return make();
    } catch (error) {
      if (!(error instanceof UsageError || error instanceof LayoutError)) throw error;
      return this.add(path, error.message);
    }
  }

  /** Whether a name is among the known ones. If not, that is a problem. */
  knows(path: KeyPath, what: string, name: string, known: readonly string[]): boolean {
    if (!known.includes(name)) this.add(path, `there is no ${what} ${name}${didYouMean(name, known)}`);
    return known.includes(name);
  }
}

/** Without the keys that were not given, so that spreading it overrides nothing with `undefined`. */
export function given<T extends object>(values: T): T {
  return Object.fromEntries(Object.entries(values).filter(([, value]) => value !== undefined)) as T;
}
