import { appendFileSync, createReadStream, writeFileSync } from 'node:fs';
import type { Store, StoredEntry } from '../../engine/state/store.js';
import { BATCH_ROWS, inBatches } from '../database/batches.js';
import { watchReads, type Reads } from './reads.js';
import { openStateCopy } from './scratch.js';

/**
 * A change file holds what one run did to a state, until the ledger takes it. It is JSON lines: a header, then the
 * entries. It stands by itself, so it can be archived and committed later.
 */
interface Header extends StateBase {
  readonly reads: Reads;
}

/** The state that a run starts from. */
export interface StateBase {
  readonly state: string;
  readonly version: number;
}

/** A working copy of a state, which a thread without a ledger can open. */
export interface StateCopy extends StateBase {
  readonly path: string;
}

/**
 * Lends a working copy, and writes what `use` did with it to a change file. The copy itself is left as it was, so
 * that it only ever holds what the ledger has committed.
 */
export async function recordChanges<T>(
  { path, state, version }: StateCopy,
  changeFile: string,
  use: (store: Store) => T | Promise<T>,
): Promise<T> {
  const store = openStateCopy(path);
  try {
    const { watched, listReads } = watchReads(store);
    const outcome = await use(watched);
    const header: Header = { state, version, reads: listReads() };
    writeFileSync(changeFile, toLine(header), { mode: 0o600 });
    for (const batch of inBatches(store.changes())) appendFileSync(changeFile, batch.map(toLine).join(''));
    return outcome;
  } finally {
    store.close();
  }
}

function toLine(value: Header | StoredEntry): string {
  return `${JSON.stringify(value)}\n`;
}

export async function readHeader(changeFile: string): Promise<Header> {
  for await (const line of readLines(changeFile)) return JSON.parse(line) as Header;
  throw new Error('a file of state changes is empty');
}

/** Yields the entries in batches. */
export async function* readChanges(changeFile: string): AsyncGenerator<StoredEntry[]> {
  const lines = readLines(changeFile);
  await lines.next();
  let batch: StoredEntry[] = [];
  for await (const line of lines) {
    if (batch.push(JSON.parse(line) as StoredEntry) < BATCH_ROWS) continue;
    yield batch;
    batch = [];
  }
  if (batch.length > 0) yield batch;
}

/** Only a line feed ends a line: JSON leaves Unicode's other line separators as they are. */
async function* readLines(path: string): AsyncGenerator<string> {
  let rest = '';
  for await (const chunk of createReadStream(path, 'utf8') as AsyncIterable<string>) {
    const lines = chunk.split('\n');
    lines[0] = rest + lines[0];
    rest = lines.pop() ?? '';
    yield* lines;
  }
}
