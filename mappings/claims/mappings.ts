import type { Mapping } from '#sdk/mapping';
import { debtsToDor } from './debts-to-dor.js';
import { debtsToTop } from './debts-to-top.js';
import { dorToPayments, topToPayments } from './payments.js';

export const mappings: readonly Mapping[] = [debtsToTop, debtsToDor, topToPayments, dorToPayments];
