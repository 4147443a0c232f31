import { LayoutError } from '../common/errors/errors.js';
import type { Item } from './layout/layout.js';

/** A `LayoutError` about one item, so that a parser can say where that item was declared. */
export class ItemError extends LayoutError {
  constructor(
    readonly item: Item,
    readonly reason: string,
    layoutName: string,
  ) {
    super(`${layoutName}, ${item.name}: ${reason}`);
  }
}
