import { userInfo } from 'node:os';
import type { Command } from 'commander';
import { UsageError } from '../common/errors/errors.js';
import { fixedClock } from '../common/values/clock.js';
import type { Decision } from '../storage/ledger/audit.js';
import { readGlobals } from './globals.js';

/** Says when a decision takes effect. */
export const NEXT = 'A running gateway acts on it at once; otherwise the next "crossdock serve" does.';

/** The options of every command whose effect the ledger records with who and why. */
export function addDecisionOptions(command: Command): Command {
  return command
    .option('--reason <text>', 'why; it is kept in the ledger, so give no personal data')
    .option('--by <name>', 'who decides, if that is not the user who runs the command');
}

/** `what` names the decision, such as `a recall`. */
export function requireReason(what: string, { reason }: { readonly reason?: string }): void {
  if (!reason?.trim()) throw new UsageError(`${what} is recorded with its reason, so --reason is required`);
}

export function readDecision(command: Command, timeZone = 'UTC'): Decision {
  const { reason, by } = command.opts<{ reason?: string; by?: string }>();
  const user = process.env.SUDO_USER ?? accountName();
  return {
    who: by ? `${by} (as ${user})` : user,
    why: reason ?? 'no reason was given',
    at: fixedClock(readGlobals(command).asOf, timeZone)(),
  };
}

/** A container may run under a user id that has no name. */
function accountName(): string {
  try {
    return userInfo().username;
  } catch {
    return `uid ${process.getuid?.()}`;
  }
}
