import { createHash } from 'node:crypto';
import type { Issue } from '../../common/errors/findings.js';
import type { State } from './state-editor.js';

/** By mapping and input: the digest of each table with the time of its last run, and the digest of the latest one. */
const SNAPSHOTS = 'snapshots';

/**
 * Remembers a table that states how things stand. Returns an error if it repeats an earlier one after a different
 * one was processed: with no stamps to go by, it may be an old export, which would undo what has happened since.
 */
export function rememberSnapshot(
  state: State,
  name: string,
  rows: Iterable<object>,
  now: string,
): Issue | undefined {
  const digest = digestRows(rows);
  const snapshots = state.collection<string>(SNAPSHOTS);
  const processedAt = snapshots.get(`${name}/${digest}`);
  const isLatest = snapshots.get(`${name}/latest`) === digest;
  snapshots.set(`${name}/${digest}`, now);
  snapshots.set(`${name}/latest`, digest);
  // A table without rows brings nothing old back.
  if (processedAt === undefined || isLatest || digest === digestRows([])) return undefined;
  return {
    severity: 'error',
    code: 'repeated-input',
    message:
      `it has the same content as the file of ${processedAt.slice(0, 10)}, and a different one has been processed ` +
      'since. If it is true of today, release it, or give map --allow-repeat',
  };
}

/** The digest is of the values and ignores their order, so a table that was sorted or saved again is still known. */
function digestRows(rows: Iterable<object>): string {
  let sum = 0n;
  for (const row of rows) {
    const text = JSON.stringify({ ...row }, (_, value: unknown) =>
      typeof value === 'bigint' ? `${value}` : value,
    );
    sum += BigInt(`0x${createHash('sha256').update(text).digest('hex')}`);
  }
  return BigInt.asUintN(128, sum).toString(16);
}
