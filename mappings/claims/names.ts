import { z } from 'zod';
import type { At } from '#sdk/mapping';
import { NAME_ORDERS, type NameOrder, type PersonName, splitName } from '../shared/names.js';

export const nameOrder = z.enum(NAME_ORDERS).default('last-first');

/** Splits a name that is kept in one field, with a warning where its order had to be assumed. */
export function readName(text: string, order: NameOrder, field: string, at: At): PersonName {
  const { first, middleInitial, last, guessed } = splitName(text, order);
  if (guessed) {
    const message = `has no comma, so it is read in the order ${order} (the setting nameOrder)`;
    at.remark({ severity: 'warning', code: 'name-order', field, message });
  }
  return { first, middleInitial, last };
}
