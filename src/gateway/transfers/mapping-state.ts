import { mkdir } from 'node:fs/promises';
import { join } from 'node:path';
import type { Store } from '../../engine/state/store.js';
import { inWorkFolder, workFolder } from '../../storage/archive/archive.js';
import { atomically } from '../../storage/ledger/changes.js';
import { openLedger, whileOpen } from '../../storage/database/open.js';
import { type Decision, recordDecision } from '../../storage/ledger/audit.js';
import { saveChanges } from '../../storage/ledger/state.js';
import { updateCopy } from '../../storage/ledger/state-copy.js';
import type { Ledger } from '../../storage/database/tables.js';
import { recordChanges, type StateCopy } from '../../storage/scratch/change-file.js';

export interface Correction extends Decision {
  /** What was changed, for the ledger. It holds no personal data. */
  readonly what: string;
}

type Use<T> = (state: Pick<Store, 'collection'>) => T | Promise<T>;

/** Lends a copy of a home's mapping state. Changes to it are dropped. */
export function readMappingState<T>(home: string, name: string, use: Use<T>): Promise<T> {
  return withCopy(home, name, (copy, changeFile) => recordChanges(copy, changeFile, use));
}

/** Saves the changes together with who made them and why. A translation that was under way is run again. */
export function correctMappingState<T>(
  home: string,
  name: string,
  { what, ...decision }: Correction,
  change: Use<T>,
): Promise<T> {
  return withCopy(home, name, async (copy, changeFile, ledger) => {
    const outcome = await recordChanges(copy, changeFile, change);
    await atomically(ledger, async (trx) => {
      await saveChanges(trx, changeFile, { transferId: null, at: decision.at.toISOString() });
      const target = `state ${name}`;
      await recordDecision(trx, decision, {
        action: 'state-corrected',
        target,
        message: `${target}: ${what}`,
      });
    });
    return outcome;
  });
}

function withCopy<T>(
  home: string,
  name: string,
  use: (copy: StateCopy, changeFile: string, ledger: Ledger) => Promise<T>,
): Promise<T> {
  return whileOpen(openLedger(home), async (ledger) => {
    await mkdir(workFolder(home), { recursive: true, mode: 0o700 });
    return inWorkFolder(home, async (folder) =>
      use(await updateCopy(ledger, name, folder), join(folder, 'changes'), ledger),
    );
  });
}
