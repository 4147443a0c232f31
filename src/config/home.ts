import { existsSync } from 'node:fs';
import { join } from 'node:path';

/** The files and folders of a home, relative to it. */
export const HOME = {
  config: 'config/crossdock.yaml',
  keys: 'keys',
  hostKey: 'keys/host_ed25519',
  /** Each partner has a folder of its own in these two. */
  inbox: 'inbox',
  outbox: 'outbox',
  data: 'data',
  ledger: 'data/ledger.db',
  /** Marks a home whose ledger has been moved to PostgreSQL. */
  ledgerMoved: 'data/ledger.moved',
  lock: 'data/gateway.lock',
  /** Working copies of the mappings' state. Each can be made again from the ledger. */
  stateCopies: 'data/state-copies',
  archive: 'data/archive',
  /** Files that are still being made. It is inside the archive, so that archiving one is a rename. */
  work: 'data/archive/work',
} as const;

/** As in `homePath(home, 'outbox', partner)`. */
export function homePath(home: string, part: keyof typeof HOME, ...below: string[]): string {
  return join(home, HOME[part], ...below);
}

export function hasConfig(home: string): boolean {
  return existsSync(homePath(home, 'config'));
}
