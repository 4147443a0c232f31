import { LayoutError } from '../../common/errors/errors.js';

/** A position in a copybook, counted from 1. */
export interface Position {
  readonly line: number;
  readonly column: number;
}

/** Collects the warnings of one copybook, and puts the position before those and its errors. */
export class Notices {
  readonly warnings: string[] = [];

  constructor(private readonly fileName: string) {}

  warn(position: Position, message: string): void {
    this.warnings.push(this.placed(position, message));
  }

  refusal(position: Position, message: string): LayoutError {
    return new LayoutError(this.placed(position, message));
  }

  private placed({ line, column }: Position, message: string): string {
    return `${this.fileName}, line ${line}, column ${column}: ${message}`;
  }
}
