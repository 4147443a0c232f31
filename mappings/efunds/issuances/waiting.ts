import { column, formatCents } from '#sdk/format';
import type { Inputs, Outputs, Run } from '#sdk/mapping';
import { splitIssuanceKey } from '../state.js';
import type { IssuanceDesk } from './settle-issuance.js';

const waitingColumns = {
  caseId: column.identifier(9),
  issuanceId: column.text(),
  type: column.text(),
  benefitMonth: column.text(),
  amount: column.money(),
  authorizedDate: column.date(),
};

type Reporting = Pick<Run<Inputs, Outputs, unknown>, 'remark' | 'figure' | 'worklist'>;

/** Sends the waiting benefits whose cases now have an account, and lists the rest. */
export function releaseWaiting(desk: IssuanceDesk, run: Reporting): void {
  const { waiting, accounts } = desk.state;
  const list = run.worklist('waiting-benefits', waitingColumns);
  const total = { released: 0n, waiting: 0n, countWaiting: 0 };

  for (const [key, benefit] of waiting.entries()) {
    const id = splitIssuanceKey(key);
    const { type, month, cents, authorized } = benefit;
    if (accounts.get(id.caseId)) {
      desk.send(id, benefit);
      waiting.delete(key);
      total.released += cents;
    } else {
      list({ ...id, type, benefitMonth: month, amount: cents, authorizedDate: authorized });
      total.waiting += cents;
      total.countWaiting += 1;
    }
  }

  run.figure('Released from waiting', formatCents(total.released));
  run.figure('Waiting for an account', formatCents(total.waiting));
  if (total.countWaiting === 0) return;
  const message = `benefits kept until their cases have accounts: ${total.countWaiting}, for ${formatCents(total.waiting)}`;
  run.remark({ severity: 'warning', code: 'waiting-for-account', message });
}
