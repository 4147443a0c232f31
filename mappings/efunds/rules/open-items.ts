/** What households are owed, or were wrongly given, and staff have still to see to. */
import type { OpenItemKind } from '#sdk/mapping';
import { openState, type Benefit } from './state.js';

export const REJECTED_ISSUANCES: OpenItemKind = {
  name: 'rejected-issuance',
  title: 'issuances that were rejected and not sent',
  alertAfterHours: 24,
};

/** These were never Crossdock's to pay, so `whenIssued: remember` may settle them. */
export const ISSUED_ELSEWHERE: OpenItemKind = {
  name: 'issued-elsewhere',
  title: 'rejected issuances that FSIS shows as issued',
  alertAfterHours: 24,
};

export const WAITING_BENEFITS: OpenItemKind = {
  name: 'waiting-benefit',
  title: 'benefits that wait for an account',
  alertAfterHours: 72,
  keptIn: {
    collection: 'waiting',
    toItems: (key, { keptSince, authorized, cents }: Benefit) => [
      { key, since: keptSince ?? authorized, amount: cents },
    ],
    dismiss(state, key) {
      const { waiting, dropped } = openState(state);
      waiting.delete(key);
      dropped.set(key, 'dismissed');
    },
  },
};

export const EXPIRED_BENEFITS: OpenItemKind = {
  name: 'expired-benefit',
  title: 'benefits that waited over 365 days and will not be sent',
  alertAfterHours: 24,
};

export const LATE_CANCELLATIONS: OpenItemKind = {
  name: 'late-cancellation',
  title: 'issuances that were canceled after they had gone',
  alertAfterHours: 24,
};

export const REJECTED_CASE_ROWS: OpenItemKind = {
  name: 'rejected-case-row',
  title: 'changes to accounts and cards that were rejected',
  alertAfterHours: 24,
};

export const CHANGED_DEBITS: OpenItemKind = {
  name: 'changed-transaction',
  title: "vendor's transactions that came again with other values",
  alertAfterHours: 72,
};

/** Stands in a key for an id that could not be read. */
export const UNREADABLE = '?';
