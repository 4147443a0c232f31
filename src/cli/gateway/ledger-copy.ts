import { UsageError } from '../../common/errors/errors.js';
import { moveLedger } from '../../gateway/runtime/home.js';
import { checkedUrl, describeUrl, ledgerUrl, URL_VARIABLE } from '../../config/ledger-location.js';
import { alignColumns, print } from '../../app/terminal.js';
import { homePath } from '../../config/home.js';

export async function copyToPostgres(home: string, to: string | undefined): Promise<void> {
  const configured = ledgerUrl(home);
  const url = to === undefined ? configured : checkedUrl(to, '--to');
  if (url === undefined)
    throw new UsageError(`say where to: set ledger.url in the config or ${URL_VARIABLE}, or pass --to URL`);
  const counts = await moveLedger(home, url);
  print([
    ...alignColumns([['table', 'rows'], ...Array.from(counts, ([table, rows]) => [table, String(rows)])]),
    '',
    `The ledger is now at ${describeUrl(url)}. ${homePath(home, 'ledger')} is kept, and no gateway will start on it.`,
    url === configured ? 'Start the nodes.' : `Set ledger.url or ${URL_VARIABLE}, then start the nodes.`,
  ]);
}
