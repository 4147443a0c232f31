/** FSIS's two nightly reports of what is still to come. They are for information, and name cases but no people. */
import { column } from '#sdk/format';
import type { RunContext } from '#sdk/mapping';
import { splitIds } from '../../shared/identity.js';
import { splitIssuanceKey, type EfundsState } from './state.js';

const forInformation = { forInformation: true };

const centerColumns = {
  caseId: column.identifier(9),
  issuanceId: column.text(),
  type: column.text(),
  benefitMonth: column.text(),
  amount: column.money(),
  availableDate: column.date(),
};

/** Residents in Alcohol & Drug Treatment Center (EBT206-DC): each third, through the day on which it is available. */
export function reportCenterBenefits({ centerBenefits }: EfundsState, today: string, run: RunContext): void {
  const list = run.worklist('pending-center-benefits', centerColumns, forInformation);
  for (const [key, { type, month, parts }] of centerBenefits.entries()) {
    const pending = parts.filter(({ available }) => available >= today);
    if (pending.length === 0) centerBenefits.delete(key);
    for (const { available, cents } of pending)
      list({ ...splitIssuanceKey(key), type, benefitMonth: month, amount: cents, availableDate: available });
  }
}

const cardColumns = {
  caseId: column.identifier(9),
  cardholder: column.identifier(2),
  changedDate: column.date(),
  cardDate: column.date(),
};

/** Pending End of the Month EBT Card Replacements Due to Name Change (EBT108EP-01): a line for each cardholder. */
export function reportMonthEndCards({ monthEndCards }: EfundsState, today: string, run: RunContext): void {
  const list = run.worklist('pending-cards', cardColumns, forInformation);
  for (const [key, { asked, due }] of monthEndCards.entries()) {
    const [caseId, cardholder] = splitIds(key);
    if (due < today) monthEndCards.delete(key);
    else list({ caseId, cardholder, changedDate: asked, cardDate: due });
  }
}
