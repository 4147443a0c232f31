import { UsageError } from '../../../common/errors/errors.js';
import { plural } from '../../../common/values/text.js';
import { describeUrl, ledgerUrl } from '../../../config/ledger-location.js';
import { hasLedger, openLedger, openLedgerAt, whileOpen } from '../../../storage/database/open.js';
import type { Ledger } from '../../../storage/database/tables.js';
import { openAlerts } from '../../../storage/ledger/alerts.js';
import { listPauses, pauseReason } from '../../../storage/ledger/pause.js';
import { describeFailingChannels } from '../../alerts/notify.js';
import { refuseIfMoved, refuseIfNotCopied } from '../../runtime/home.js';
import { describeError } from '../../retry.js';
import { ok, orElse, problem, warning, type Diagnosis, type DoctorContext } from './diagnosis.js';

/** A node's pool, the session that shows its presence, and one for schema changes. */
const CONNECTIONS_PER_NODE = 7;

/** Checks what can be wrong only in a home whose ledger is, or was, on PostgreSQL. */
export async function checkDatabase(context: DoctorContext): Promise<Diagnosis[]> {
  try {
    const url = ledgerUrl(context.home);
    if (url !== undefined)
      return await whileOpen(openLedgerAt(url), (ledger) => checkServer(context, url, ledger));
    refuseIfMoved(context.home);
    return [];
  } catch (error) {
    const fix =
      error instanceof UsageError
        ? 'see docs/several-nodes.md'
        : 'check that PostgreSQL runs, and that the URL is right';
    return [problem((error as Error).message, fix)];
  }
}

async function checkServer(
  { home, routes }: DoctorContext,
  url: string,
  ledger: Ledger,
): Promise<Diagnosis[]> {
  await refuseIfNotCopied(home, url, ledger);
  const { readServerSettings, runningNodes } = await import('../../../storage/database/postgres/presence.js');
  const nodes = await runningNodes(ledger);
  const { connections, fsync } = await readServerSettings(ledger);
  const needed = routes.length + 1 + CONNECTIONS_PER_NODE * Math.max(2, nodes.length);
  const running = `${plural(nodes.length, 'node')} running${nodes.length > 0 ? `: ${nodes.join(', ')}` : ''}`;
  const found = [ok(`${describeUrl(url)} answers, with ${running}`)];
  if (connections < needed)
    found.push(
      warning(
        `it allows ${connections} connections, and the nodes may need ${needed}`,
        'raise max_connections',
      ),
    );
  if (!fsync) found.push(warning('a power cut can undo its commits', 'set fsync = on'));
  return found;
}

export async function checkLedger({ home }: DoctorContext): Promise<Diagnosis[]> {
  try {
    if (!hasLedger(home)) return [ok('serve will make it')];
    return orElse(await whileOpen(openLedger(home), findLedgerWarnings), 'it opens, and has no open alerts');
  } catch (error) {
    const fix =
      "check that the service's user can reach it; if it is damaged, restore a backup into a new home";
    return [problem(`it cannot be opened: ${describeError(error)}`, fix)];
  }
}

async function findLedgerWarnings(ledger: Ledger): Promise<Diagnosis[]> {
  const found: Diagnosis[] = [];
  const paused = await pauseReason(ledger);
  if (paused !== undefined)
    found.push(warning(`deliveries are paused: ${paused}`, 'crossdock resume --reason "..."'));
  for (const { kind, name, reason } of await listPauses(ledger, new Date()))
    found.push(
      warning(`${kind} ${name} is paused: ${reason}`, `crossdock resume --${kind} ${name} --reason "..."`),
    );
  const open = await openAlerts(ledger);
  if (open.length > 0) found.push(warning(`it has ${plural(open.length, 'open alert')}`, 'crossdock alerts'));
  for (const message of await describeFailingChannels(ledger))
    found.push(warning(message, 'fix the channel, and try it with: crossdock alerts test'));
  return found;
}
