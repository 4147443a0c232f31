import type { Finding } from './findings.js';

/** Wrong usage or config: nothing was wrong with the data. The command line exits 2. */
export class UsageError extends Error {}

/** The data failed its checks. The message is that of the first error. */
export class DataError extends Error {
  constructor(readonly findings: readonly Finding[]) {
    super(findings.find(({ severity }) => severity === 'error')?.message);
  }
}

/** A layout, or the encoding or framing asked for, is not usable. */
export class LayoutError extends Error {}

/**
 * A file of records or a table cannot be read, or written, any further. The message gives the cause, and the flag to
 * pass where one would help.
 */
export class FileError extends Error {
  constructor(
    readonly code: string,
    message: string,
    /** The number of the record or row at which it stopped. */
    readonly record?: number,
  ) {
    super(message);
  }
}
