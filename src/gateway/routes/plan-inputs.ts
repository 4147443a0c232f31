import type { Mapping } from '../../engine/mapping/mapping.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { RouteConfig } from '../../config/route.js';
import type { PlanContext } from './check-endpoints.js';
import { endpointKey } from '../../config/endpoint.js';
import { ONLY_FILE, patternToRegExp, type Route, type RouteInput } from './route.js';

/** Works out which files a route takes, and as which of its mapping's inputs. */
export function planInputs(
  { from }: RouteConfig,
  mapping: Mapping | undefined,
  { problems }: PlanContext,
): RouteInput[] {
  const declared = Object.keys(mapping?.inputs ?? { [ONLY_FILE]: {} });
  const needed = declared.filter((name) => !mapping?.inputs[name]?.optional);
  const [main = ONLY_FILE, ...others] = needed.length > 0 ? needed : declared;
  if (typeof from.match === 'string' && others.length > 0) {
    const example = [main, ...others].map((name) => `${name}: PATTERN`).join(', ');
    problems.add(
      ['from', 'match'],
      `${mapping?.id} has several inputs, so give a pattern for each: { ${example} }`,
    );
    return [];
  }
  const patterns = typeof from.match === 'string' ? { [main]: from.match } : from.match;
  for (const name of needed) {
    if (!Object.hasOwn(patterns, name))
      problems.add(['from', 'match'], `give a pattern for the input ${name}`);
  }
  for (const name of from.optional) {
    if (needed.includes(name) || !Object.hasOwn(patterns, name))
      problems.add(
        ['from', 'optional'],
        `${name} must be an optional input of the mapping, with a pattern in match`,
      );
  }
  return Object.entries(patterns).flatMap(([name, pattern]) => {
    const path = ['from', 'match', ...(typeof from.match === 'string' ? [] : [name])];
    if (!declared.includes(name)) problems.add(path, `there is no such input${didYouMean(name, declared)}`);
    const standsAlone = needed.length === 0 && !mapping?.inputs[name]?.lookup;
    try {
      return { name, pattern: patternToRegExp(pattern), awaited: !from.optional.includes(name), standsAlone };
    } catch {
      problems.add(path, `${pattern} has a range that runs backward`);
      return [];
    }
  });
}

/** The patterns of earlier routes on the same source. They come first, since a file is taken by one route only. */
export function findEarlierClaims(
  { from }: RouteConfig,
  inputs: readonly RouteInput[],
  earlier: readonly Route[],
  { home, problems }: PlanContext,
): RegExp[] {
  const rivals = earlier.filter(
    (route) =>
      endpointKey(home, route.from) === endpointKey(home, from) &&
      !(route.from.after === 'remember' && from.after === 'remember'),
  );
  for (const rival of rivals) {
    const takesAll = ({ pattern }: RouteInput): boolean =>
      rival.inputs.some((input) => [pattern.source, '^.*$'].includes(input.pattern.source));
    if (!inputs.some(takesAll)) continue;
    problems.add(
      ['from'],
      `${rival.name} takes these files first. To feed both, add a route that only moves them to a folder for each`,
    );
  }
  return rivals.flatMap((route) => route.inputs.map(({ pattern }) => pattern));
}
