/** Washington's Client Receivable System, which keeps the debts that clients owe. */
import type { Format } from '#sdk/format';
import type { Mapping } from '#sdk/mapping';
import { crsAccountCodes } from './formats/account-codes.js';
import { crsActiveClients } from './formats/active-clients.js';
import { crsCash } from './formats/cash.js';
import { crsClientUpdates } from './formats/client-updates.js';
import { crsClients } from './formats/clients.js';
import { crsEmploymentMatch } from './formats/employment-match.js';
import { crsObligations, crsRelations, crsSspsDetail, crsTransactions } from './formats/exports.js';
import { crsExpungements } from './formats/expungements.js';
import { crsLottery } from './formats/lottery.js';
import { crsNotices, crsNoticeText } from './formats/notices.js';
import { crsRecoupmentRequests } from './formats/recoupment-requests.js';
import { crsRecoupments } from './formats/recoupments.js';
import { crsReferrals } from './formats/referrals.js';

/** In the order of the document's interface numbers. */
export const formats: readonly Format[] = [
  crsReferrals,
  crsRecoupments,
  crsExpungements,
  crsActiveClients,
  crsRecoupmentRequests,
  crsClientUpdates,
  crsAccountCodes,
  crsEmploymentMatch,
  crsCash,
  crsRelations,
  crsClients,
  crsObligations,
  crsSspsDetail,
  crsTransactions,
  crsLottery,
  crsNotices,
  crsNoticeText,
];

export async function loadMappings(): Promise<Mapping[]> {
  const { crsToAcesActiveClients } = await import('./crs-to-aces-active-clients.js');
  const { crsToLottery } = await import('./crs-to-lottery.js');
  return [crsToAcesActiveClients, crsToLottery];
}
