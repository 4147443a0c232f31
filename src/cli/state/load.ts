import { type Issue, Findings } from '../../common/errors/findings.js';
import {
  type Author,
  balanceColumns,
  type Correction,
  loadDebt,
  recordCorrection,
} from '../../../mappings/top/rules/corrections.js';
import { formatCents } from '../../common/values/money.js';
import type { Table } from '../../table/model/table.js';
import { describeFindings } from '../print-result.js';
import type { State } from './access.js';

/** Enters every row, or throws after saying what is wrong with each that cannot be entered. */
export function loadBalances(state: State, table: Table, file: string, author: Author): Correction {
  const findings = new Findings();
  const total = { loaded: 0, refused: 0, cents: 0n };
  for (const row of table.rows(balanceColumns)) {
    const remark = (issue: Issue): void =>
      findings.add({ file, record: row.number, cell: issue.field && row.cell(issue.field) }, issue);
    row.problems.forEach(remark);
    const isSound = row.problems.every(({ severity }) => severity !== 'error');
    const fault = isSound ? loadDebt(state, row.values) : undefined;
    if (fault) remark({ severity: 'error', code: 'not-loaded', field: fault.column, message: fault.message });
    total[isSound && !fault ? 'loaded' : 'refused'] += 1;
    total.cents += row.values.balance ?? 0n;
  }
  for (const line of describeFindings(findings.kept, findings.counts())) process.stderr.write(`${line}\n`);
  if (total.refused > 0) throw new Error(`nothing was loaded; rows with errors: ${total.refused}`);
  const what = `loaded ${total.loaded} from ${file}, for ${formatCents(total.cents)}`;
  return recordCorrection(state, { ...author, what });
}
