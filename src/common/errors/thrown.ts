import type { Location } from './findings.js';

// Locates exceptions from the code of a mapping or a format, which may throw anything and quote any value.

/** The URL of a custom module has its version as the query, which tells its stack frames from Crossdock's own. */
const MODULE_FRAME = /([^/\s]+)\?v=\w+:(\d+)/;
const ANY_FRAME = /^\s+at .*?([^/]+):(\d+):\d+\)?$/m;

interface Context {
  module?: string;
  record?: Location;
  /** The record's values, kept only to be masked in the message. */
  values?: readonly string[];
}

const contexts = new WeakMap<Error, Context>();

/** Wraps a thrown value that is not an `Error`, and so has no stack. */
class NonError extends Error {
  override readonly name = 'throw of a non-Error value';
  override readonly stack = '';

  constructor(thrown: unknown) {
    const text = typeof thrown === 'string' ? `${thrown}; ` : '';
    super(`${text}throw an Error to be told its line`, { cause: thrown });
  }
}

function annotate(thrown: unknown, context: Context): Error {
  const error = thrown instanceof Error ? thrown : new NonError(thrown);
  contexts.set(error, { ...context, ...contexts.get(error) });
  return error;
}

/** Notes the record that was being processed, and returns the error to throw on. */
export function thrownAtRecord(thrown: unknown, record: Location, values: unknown): Error {
  return annotate(thrown, { record, values: listValues(values) });
}

/** Notes the custom module that was running, and returns the error to throw on. */
export function thrownInModule(thrown: unknown, module: string): Error {
  return annotate(thrown, { module });
}

function listValues(value: unknown): string[] {
  if (value instanceof Object) return Object.values(value).flatMap(listValues);
  return typeof value === 'string' || typeof value === 'bigint' ? [String(value).trim()] : [];
}

/** The custom module and line at which an error was thrown, as far as they are known. */
export function locateInModule(error: Error): string | undefined {
  const [, name, line] = MODULE_FRAME.exec(error.stack ?? '') ?? [];
  return name ? `${decodeURIComponent(name)}, line ${line}` : contexts.get(error)?.module;
}

/** Whether an error is known to come from a custom module, or from the processing of a record. */
export function isLocated(error: Error): boolean {
  return contexts.has(error) || locateInModule(error) !== undefined;
}

/** The file and line of an error, and the record that was being processed. */
export function describeLocation(error: Error): string {
  const [, name, line] = ANY_FRAME.exec(error.stack ?? '') ?? [];
  const source = locateInModule(error) ?? (name ? `${name}, line ${line}` : 'an unknown place');
  const { record } = contexts.get(error) ?? {};
  return record ? `${source}, while processing record ${record.record} of ${record.file}` : source;
}

/** Says what kind of thing was thrown, and where. It leaves out the message, so it is safe in a log. */
export function describeThrown(thrown: unknown): string {
  const error = annotate(thrown, {});
  return `an unexpected ${error.name} at ${describeLocation(error)}`;
}

/** The message of an error, with `***` for each value of the record that was being processed. */
export function maskedMessage(error: Error): string {
  const values = contexts.get(error)?.values?.filter(Boolean) ?? [];
  const longestFirst = values.toSorted((a, b) => b.length - a.length);
  return longestFirst.reduce((message, value) => {
    const literal = value.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
    // A short value is masked only as a whole word, or a code of one letter would garble the message.
    const pattern = value.length < 4 ? new RegExp(`\\b${literal}\\b`, 'g') : new RegExp(literal, 'gi');
    return message.replace(pattern, '***');
  }, error.message);
}
