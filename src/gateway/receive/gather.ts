import { insertTransfer } from '../../storage/ledger/intake.js';
import type { Ledger, Transfer } from '../../storage/database/tables.js';

export const newTransfer = (
  ledger: Ledger,
  route: { name: string },
  file: string,
  at: string,
  further?: Partial<Transfer>,
): Promise<Transfer> => insertTransfer(ledger, route.name, file, at, further);
