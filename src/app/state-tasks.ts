/** What `crossdock state` does, for the console's threads. */
import { UsageError } from '../common/errors/errors.js';
import type { StateTasks } from '../console/work/tasks.js';
import { ConflictError } from '../storage/ledger/changes.js';
import { changeState, findState, loadState, showState } from './state.js';

export function createStateTasks(home: string): StateTasks {
  return {
    async showState(task) {
      const { table, notes } = await showState(await findState(task, home), task.key);
      return { table, notes };
    },
    async correctState(task) {
      const target = await findState(task, home);
      const change = target.editor.parseCorrection(task.key, task.correction);
      return changeState(target, task, change).catch(explainConflict);
    },
    async loadState(task) {
      return loadState(await findState(task, home), task, task, ({ kept }) => {
        const error = kept.find(({ severity }) => severity === 'error');
        if (error) throw new UsageError(`nothing was loaded; the first error: ${error.message}`);
      }).catch(explainConflict);
    },
  };
}

/** Only the message of a `UsageError` comes back from a thread. */
function explainConflict(error: unknown): never {
  throw error instanceof ConflictError ? new UsageError('the state changed meanwhile; try again') : error;
}
