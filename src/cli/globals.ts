import { resolve } from 'node:path';
import { type Command, InvalidArgumentError } from 'commander';
import { isRealDay } from '../common/values/dates.js';
import { UsageError } from '../common/errors/errors.js';

/** The options that every command takes. */
export interface Globals {
  readonly home: string;
  readonly settings: Readonly<Record<string, string>>;
  /** Wall time, as `yyyy-MM-ddTHH:mm:ss`. */
  readonly asOf?: string;
}

export function readGlobals(command: Command): Globals {
  const { home, set = [], asOf } = command.optsWithGlobals<{ home: string; set?: string[]; asOf?: string }>();
  return {
    home,
    settings: Object.fromEntries(set.map((pair) => splitPair('--set', pair))),
    asOf: asOf === undefined ? undefined : parseWallTime('--as-of', asOf),
  };
}

/** The home's absolute path. */
export function readHome(command: Command): string {
  return resolve(readGlobals(command).home);
}

/** Gathers the values of a flag that may be repeated. */
export function collect(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function splitPair(flag: string, pair: string): [key: string, value: string] {
  const equals = pair.indexOf('=');
  if (equals < 1) throw new UsageError(`${flag} takes NAME=VALUE, and was given ${pair}`);
  return [pair.slice(0, equals), pair.slice(equals + 1)];
}

/** Reads the values of `--field`. They may be personal data, so no error repeats them. */
export function readFieldFlags(pairs: readonly string[]): Record<string, string> {
  if (pairs.some((pair) => pair.indexOf('=') < 1)) throw new UsageError('--field takes NAME=VALUE');
  const fields = Object.fromEntries(pairs.map((pair) => splitPair('--field', pair)));
  if (Object.keys(fields).length < pairs.length) throw new UsageError('--field names one field twice');
  return fields;
}

export function parseWallTime(flag: string, text: string): string {
  const [, day = '', minute = '00:00', second = ':00'] =
    /^(\d{4}-\d\d-\d\d)(?:[T ]((?:[01]\d|2[0-3]):[0-5]\d)(:[0-5]\d)?)?$/.exec(text) ?? [];
  if (!isRealDay(day))
    throw new UsageError(`${flag} takes a time such as 2026-03-02T09:30, and was given ${text}`);
  return `${day}T${minute}${second}`;
}

export function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError('Expected a whole number.');
  return Number(text);
}

/** Parses an id or a limit, which begin at 1. */
export function parseCount(what: string, text: string): number {
  if (!/^[1-9]\d{0,14}$/.test(text))
    throw new UsageError(`${what} is a number such as 42, and was given ${text}`);
  return Number(text);
}

/** The closing lines of a command's help. */
export function example(...commands: string[]): string {
  return `\nExample:\n${commands.map((command) => `  ${command}`).join('\n')}`;
}
