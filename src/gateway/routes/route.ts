import type { RouteConfig, DestinationConfig } from '../../config/route.js';
import type { OpenItemKind } from '../../engine/state/open-items.js';
import type { Format } from '../../format/model/format.js';

type FormatsByName = Readonly<Record<string, Format | undefined>>;

/** The one input and the one output of a route that has no mapping. */
export const ONLY_FILE = 'file';

export interface RouteInput {
  readonly name: string;
  readonly pattern: RegExp;
  /** A set of files is not complete without this input. */
  readonly awaited: boolean;
  /** The mapping can run on this input and no other. */
  readonly standsAlone: boolean;
}

/** A route's config, with what it takes from its mapping or format. */
export interface Route extends RouteConfig {
  readonly name: string;
  readonly inputs: readonly RouteInput[];
  /** The patterns of earlier routes on the same folder, which have the first claim on a file. */
  readonly yieldsTo: readonly RegExp[];
  /** The name of the mapping state that the route keeps. */
  readonly state?: string;
  /** Every output replaces the partner's list, so a newer file supersedes an older one. */
  readonly replacesList: boolean;
  readonly movesMoney: boolean;
  /**
   * Set if content that the route has had before may be news when it comes again after other content. A `snapshot`
   * states how things stand, as a list does, and `changes` are rows without stamps that may set a value back.
   */
  readonly repeatable?: 'snapshot' | 'changes';
  /** The kinds of open item that it raises alerts for, each with the time that applies on this route. */
  readonly openItems: readonly OpenItemKind[];
  readonly maxDropPercent: number;
  /** The format of each input and output by its name. A table has none, nor has a file that is only moved. */
  readonly formats: { readonly inputs: FormatsByName; readonly outputs: FormatsByName };
}

/** The input as which a route takes a file, or `undefined` if it does not take it. */
export function inputFor(route: Route, fileName: string): RouteInput | undefined {
  if (route.yieldsTo.some((pattern) => pattern.test(fileName))) return undefined;
  return route.inputs.find(({ pattern }) => pattern.test(fileName));
}

/** Whether an output is sent to a destination. */
export function carries(target: DestinationConfig, output: string): boolean {
  return !target.reports && (target.output ?? output) === output;
}

const PATTERN_TOKEN = /\*+|\?|\[!?[^\]]+\]|\{[^{}]*\}|[^]/gu;

/** Compiles a shell's pattern for a file name: `*`, `?`, `[0-9]`, `[!x]` and `{TXT,txt}`. Throws on a backward range. */
export function patternToRegExp(pattern: string): RegExp {
  return new RegExp(`^${translatePattern(pattern)}$`, 'su');
}

function translatePattern(pattern: string): string {
  return pattern.replace(PATTERN_TOKEN, (token) => {
    const inner = token.slice(1, -1);
    if (token.startsWith('*')) return '.*';
    if (token === '?') return '.';
    if (inner && token.startsWith('[')) return `[${escape(inner).replace(/^!/, '^')}]`;
    if (inner && token.startsWith('{')) return `(?:${inner.split(',').map(translatePattern).join('|')})`;
    return escape(token);
  });
}

function escape(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}
