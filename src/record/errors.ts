import { LayoutError } from '../common/errors/errors.js';
import type { Item } from './layout/layout.js';

/** A file cannot be read any further. The message gives the cause, and the flag to pass where one would help. */
export class RecordFileError extends Error {
  constructor(
    readonly code: string,
    message: string,
    readonly record?: number,
  ) {
    super(message);
  }
}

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
