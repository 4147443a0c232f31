import { sql } from 'kysely';
import { UsageError } from '../../../common/errors/errors.js';
import { refuseIfMoved, refuseIfNotCopied } from '../../cluster/move.js';
import { plural } from '../../../common/values/text.js';
import { describeUrl, ledgerUrl } from '../../../config/ledger-location.js';
import { openLedgerAt, whileOpen } from '../../../storage/database/open.js';
import { problem, warning, type Diagnosis, type Patient } from './diagnosis.js';

const SEE = 'see docs/several-nodes.md';
/** A node's pool, the session that stands for it, and one for setting up. */
const CONNECTIONS_PER_NODE = 7;

/** What only a home whose ledger is, or was, on PostgreSQL can get wrong. */
export async function checkDatabase(patient: Patient): Promise<Diagnosis[]> {
  try {
    const url = ledgerUrl(patient.home);
    if (url !== undefined) return await examine(patient, url);
    refuseIfMoved(patient.home);
    return [];
  } catch (error) {
    const mend = error instanceof UsageError ? SEE : 'check that PostgreSQL runs, and that the URL is right';
    return [problem((error as Error).message, mend)];
  }
}

export async function hasNodeHere(url: string): Promise<boolean> {
  const { isOnThisHost, runningNodes } = await import('../../../storage/database/postgres/presence.js');
  return (await whileOpen(openLedgerAt(url), runningNodes).catch(() => [])).some(isOnThisHost);
}

function examine({ home, routes }: Patient, url: string): Promise<Diagnosis[]> {
  return whileOpen(openLedgerAt(url), async (ledger): Promise<Diagnosis[]> => {
    await refuseIfNotCopied(home, url, ledger);
    const nodes = await (await import('../../../storage/database/postgres/presence.js')).runningNodes(ledger);
    const { rows } = await sql<{ allowed: number; fsync: string }>`select current_setting('fsync') as fsync,
      current_setting('max_connections')::int - current_setting('superuser_reserved_connections')::int as allowed`.execute(
      ledger,
    );
    const { allowed = 0, fsync } = rows[0] ?? {};
    const needed = routes.length + 1 + CONNECTIONS_PER_NODE * Math.max(2, nodes.length);
    const running = `${plural(nodes.length, 'node')} running${nodes.length > 0 ? `: ${nodes.join(', ')}` : ''}`;
    return [
      { status: 'ok', message: `${describeUrl(url)} answers, with ${running}` },
      ...(allowed >= needed
        ? []
        : [
            warning(
              `it allows ${allowed} connections, and the nodes may need ${needed}`,
              'raise max_connections',
            ),
          ]),
      ...(fsync === 'on' ? [] : [warning('a power cut can undo its commits', 'set fsync = on')]),
    ];
  });
}
