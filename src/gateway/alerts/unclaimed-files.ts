import { createHash } from 'node:crypto';
import { getRouteHealth } from '../../storage/ledger/routes.js';
import { describeDuration } from '../../config/values.js';
import { isTemporaryName, type FileEntry } from '../transport.js';
import { receiptsFor, type Arrival } from '../receive/ready.js';
import { timeOfArrival } from '../receive/receive.js';
import { isSameFile } from '../receive/stability.js';
import type { RouteContext } from '../runtime/route-context.js';
import { patternToRegExp } from '../routes/pattern.js';
import { inputFor, endpointKey } from '../routes/route.js';
import { isTagName, TAG_SUFFIX, tagNamesFor } from '../../format/model/tag.js';
import { reconcile } from './reconcile.js';
import type { Trouble, Watching } from './trouble.js';

const SCOPE = 'left alone on ';

interface Stray {
  readonly file: FileEntry;
  readonly why: string;
}

/** Called by each scan with what it listed, so that a remote is not asked twice. */
export async function watchUnclaimedFiles(
  run: RouteContext,
  listing: readonly FileEntry[],
  arrivals: readonly Arrival[],
): Promise<void> {
  const { ledger, route, source, config } = run;
  const graceMs = config.alerts.leftAloneFor;
  const find = async (): Promise<Trouble[]> => {
    const strays = await straysOf(run, listing, arrivals);
    const { polledAt } = await getRouteHealth(ledger, route.name);
    return strays.map(({ file, why }) => ({
      // A file that is still growing is a new one at each look. The hash keeps its name out of the key.
      key: `left-alone ${createHash('sha256')
        .update(JSON.stringify([route.name, source.label, file]))
        .digest('hex')}`,
      kind: 'left-alone',
      route: route.name,
      message: `${file.name} has been left alone in ${source.label} for ${describeDuration(graceMs)} or more: ${why}`,
      since: timeOfArrival({ file }, run.now(), polledAt),
      graceMs,
    }));
  };
  await reconcile(run, {
    scope: SCOPE + route.name,
    find,
    resolutionOf: () => 'it has been taken, changed or removed',
  });
}

/** Clears the alerts of routes that have left the config, which no scan will. */
export async function forgetFormerRoutes(watching: Watching): Promise<void> {
  const scopes = await watching.ledger
    .selectFrom('alerts')
    .select('scope')
    .distinct()
    .where('standingKey', '>', '')
    .where('kind', '=', 'left-alone')
    .execute();
  for (const { scope } of scopes) {
    if (Object.hasOwn(watching.config.routes, scope.slice(SCOPE.length))) continue;
    await reconcile(watching, {
      scope,
      find: async () => [],
      resolutionOf: () => 'the route is no longer in the config',
    });
  }
}

async function straysOf(
  run: RouteContext,
  listing: readonly FileEntry[],
  arrivals: readonly Arrival[],
): Promise<Stray[]> {
  const { route } = run;
  const coming = new Set(arrivals.map(({ file }) => file.name));
  const visible = listing.filter(({ name }) => !isTemporaryName(name));
  const data = visible.filter(({ name }) => !isTagName(name));
  const names = new Set(data.map(({ name }) => name));
  const paired = new Set(data.flatMap(({ name }) => tagNamesFor(name, (other) => names.has(other))));
  const { isUnclaimed, isInboxOnly } = claimsOn(run);

  const loneTags = visible.filter(({ name }) => {
    if (route.from.tag === 'none' || !isTagName(name) || paired.has(name)) return false;
    const base = name.slice(0, -TAG_SUFFIX.length);
    return inputFor(route, base) ?? isUnclaimed(base);
  });
  const untaken = data.filter(
    ({ name }) => route.from.tag === 'required' && !coming.has(name) && inputFor(route, name),
  );
  const receipts = await receiptsFor(
    run,
    untaken.map(({ name }) => name),
  );
  const untagged = untaken.filter((file) => !receipts.get(file.name)?.some((each) => isSameFile(file, each)));
  const unmatched = isInboxOnly ? data.filter(({ name }) => isUnclaimed(name)) : [];
  return [
    ...loneTags.map((file) => ({ file, why: 'it is a TAG, and its data file has not come' })),
    ...untagged.map((file) => ({ file, why: 'its TAG has not come' })),
    ...unmatched.map((file) => ({ file, why: 'no route takes a file of this name' })),
  ];
}

/** What no route of a folder takes is the concern of the first of them, so that it raises one alert. */
function claimsOn({ home, config, route }: RouteContext): {
  isUnclaimed(name: string): boolean;
  isInboxOnly: boolean;
} {
  const place = endpointKey(home, route.from);
  const sharing = Object.entries(config.routes).filter(([, { from }]) => endpointKey(home, from) === place);
  const patterns = sharing
    .flatMap(([, { from }]) => (typeof from.match === 'string' ? from.match : Object.values(from.match)))
    .map(patternToRegExp);
  const isWrittenTo = Object.values(config.routes).some(({ to }) =>
    to.some((each) => endpointKey(home, each) === place),
  );
  return {
    isUnclaimed: (name) => sharing[0]?.[0] === route.name && !patterns.some((pattern) => pattern.test(name)),
    // Elsewhere, files that are not for the gateway are to be expected.
    isInboxOnly: route.from.kind === 'folder' && route.from.after !== 'remember' && !isWrittenTo,
  };
}
