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

/** A layout, or the encoding or framing asked for, is not usable. */
export class LayoutError extends Error {}
