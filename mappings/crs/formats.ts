import type { Format } from '#sdk/format';
import { crsAccountCodes } from './account-codes.js';
import { crsActiveClients } from './active-clients.js';
import { crsCash } from './cash.js';
import { crsClientUpdates } from './client-updates.js';
import { crsClients } from './clients.js';
import { crsEmploymentMatch } from './employment-match.js';
import { crsExpungements } from './expungements.js';
import { crsLottery } from './lottery.js';
import { crsNotices, crsNoticeText } from './notices.js';
import { crsObligations } from './obligations.js';
import { crsRecoupmentRequests } from './recoupment-requests.js';
import { crsRecoupments } from './recoupments.js';
import { crsReferrals } from './referrals.js';
import { crsRelations } from './relations.js';
import { crsSspsDetail } from './ssps-detail.js';
import { crsTransactions } from './transactions.js';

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
