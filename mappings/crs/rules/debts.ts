import { readDate, type ValuesIn } from '#sdk/format';
import type { Debt } from '../../shared/debts.js';
import { DAY_PATTERN } from '../formats/conventions.js';
import type { obligationRecord } from '../formats/exports.js';

export const OBLIGATION_FIELDS = [
  'WS-OBL-ID',
  'WS-OBL-SSN',
  'WS-OBL-TYPE',
  'WS-OBL-CUR-BAL',
  'WS-OBL-BEG-DATE',
  'WS-OBL-DATE-STAMP',
  'WS-OBL-TIME-STAMP',
] as const;

/** An obligation as a debt, without its client. The obligation's type serves as the program. */
export function toDebt(obligation: ValuesIn<typeof obligationRecord>): Debt {
  const stamp = obligation['WS-OBL-DATE-STAMP'];
  return {
    id: obligation['WS-OBL-ID'],
    ssn: obligation['WS-OBL-SSN'],
    program: obligation['WS-OBL-TYPE'],
    balance: obligation['WS-OBL-CUR-BAL'],
    began: readDate(obligation['WS-OBL-BEG-DATE'], DAY_PATTERN),
    stamp: readDate(stamp, DAY_PATTERN) && stamp + obligation['WS-OBL-TIME-STAMP'],
  };
}
