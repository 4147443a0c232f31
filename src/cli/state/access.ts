import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { type Command, Option } from 'commander';
import type { Author } from '../../../mappings/top/rules/corrections.js';
import { TOP_STATE } from '../../../mappings/top/rules/state.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Store } from '../../engine/state/store.js';
import { readDecision } from '../decision.js';
import { readGlobals } from '../globals.js';
import { resolveNow } from '../../config/now.js';
import { openStateFolder } from '../state-folder.js';

/** The state is in the folder that `--state` gives, or else in the ledger of the gateway's home. */

export type State = Pick<Store, 'collection'>;

const STATE_NAMES = { 'crs-to-top': TOP_STATE.crs, 'debts-to-top': TOP_STATE.claims } as const;

export function addStateOptions(command: Command): Command {
  const mappings = Object.keys(STATE_NAMES);
  return command
    .option('--state <dir>', "the folder that map was given, in place of the gateway's home")
    .addOption(new Option('--mapping <id>', 'whose state it is').choices(mappings).default('crs-to-top'));
}

function placeOf(command: Command): { name: string; folder?: string; home: string } {
  const { state: folder, mapping } = command.opts<{ state?: string; mapping: keyof typeof STATE_NAMES }>();
  const { home } = readGlobals(command);
  if (folder === undefined && !existsSync(join(home, 'config', 'crossdock.yaml')))
    throw new UsageError(
      `${home} is not a gateway's home; pass --home DIR, or --state DIR for the state of map`,
    );
  return { name: STATE_NAMES[mapping], folder, home };
}

export async function readState<T>(command: Command, read: (state: State) => T | Promise<T>): Promise<T> {
  const { name, folder, home } = placeOf(command);
  if (folder === undefined)
    return (await import('../../gateway/transfers/mapping-state.js')).readMappingState(home, name, read);
  if (!existsSync(folder)) throw new UsageError(`there is no folder ${folder}`);
  const store = openStateFolder(folder, name);
  try {
    return await read(store);
  } finally {
    store.close();
  }
}

/** Commits all that `change` does or, if it throws, none of it. `what` is for the gateway's log. */
export async function changeState<T>(
  command: Command,
  what: string,
  change: (state: State, author: Author) => T,
): Promise<T> {
  const { name, folder, home } = placeOf(command);
  if (!command.opts<{ reason?: string }>().reason?.trim())
    throw new UsageError('a change to the state is recorded with its reason, so --reason is required');
  const author = { ...readDecision(command), at: await resolveNow(readGlobals(command)) };
  if (folder === undefined) {
    const { correctMappingState } = await import('../../gateway/transfers/mapping-state.js');
    const { readTimeZone } = await import('../gateway/log.js');
    const decision = readDecision(command, readTimeZone(home));
    return correctMappingState(home, name, { ...decision, what }, (state) => change(state, author));
  }
  const store = openStateFolder(folder, name);
  try {
    const outcome = change(store, author);
    store.commit();
    return outcome;
  } finally {
    store.close();
  }
}
