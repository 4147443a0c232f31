import type { RouteConfig, DestinationConfig } from '../../config/route.js';
import type { Format } from '../../format/model/format.js';

type FormatsByName = Readonly<Record<string, Format | undefined>>;

/** The one input and the one output of a route that has no mapping. */
export const ONLY_FILE = 'file';

export interface RouteInput {
  readonly name: string;
  readonly pattern: RegExp;
  /** A set is not whole without it. */
  readonly awaited: boolean;
}

/** A route's config, with what it takes from its mapping or format. */
export interface Route extends RouteConfig {
  readonly name: string;
  readonly inputs: readonly RouteInput[];
  /** The patterns of earlier routes on the same folder, which have the first claim on a file. */
  readonly yieldsTo: readonly RegExp[];
  /** The name of the mapping state that it keeps. */
  readonly state?: string;
  /** All that it sends replaces the partner's list, so a newer file supersedes an older one. */
  readonly replacesList: boolean;
  readonly movesMoney: boolean;
  readonly maxDropPercent: number;
  /** The format of each input and output by its name. A table has none, nor has a file that is only moved. */
  readonly formats: { readonly inputs: FormatsByName; readonly outputs: FormatsByName };
}

export function inputFor(route: Route, fileName: string): RouteInput | undefined {
  if (route.yieldsTo.some((pattern) => pattern.test(fileName))) return undefined;
  return route.inputs.find(({ pattern }) => pattern.test(fileName));
}

export function carries(target: DestinationConfig, output: string): boolean {
  return !target.reports && (target.output ?? output) === output;
}

export { describeEndpoint, endpointKey } from '../../config/endpoint.js';
