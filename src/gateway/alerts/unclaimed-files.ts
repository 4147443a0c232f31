import { createHash } from 'node:crypto';
import { getRouteHealth } from '../../storage/ledger/routes.js';
import { describeDuration } from '../../config/values.js';
import { isTemporaryName, type FileEntry } from '../transport.js';
import { receiptsFor, type Arrival } from '../receive/ready.js';
import { timeOfArrival } from '../receive/receive.js';
import { isSameFile } from '../stability.js';
import type { RouteContext } from '../route-context.js';
import { patternToRegExp, inputFor } from '../routes/route.js';
import { endpointKey } from '../../config/endpoint.js';
import { isTagName, TAG_SUFFIX, tagNamesFor } from '../../format/model/tag.js';
import { updateAlerts, type Condition, type AlertContext } from './conditions.js';
import { listActiveScopes } from '../../storage/ledger/alerts.js';

/** Stored in the ledger, before the route's name. */
const SCOPE = 'left alone on ';

interface UnclaimedFile {
  readonly file: FileEntry;
  readonly why: string;
}

/** Updates the alerts for files that lie in a source and that no route takes. It uses the scan's listing, to spare a remote. */
export async function watchUnclaimedFiles(
  run: RouteContext,
  listing: readonly FileEntry[],
  arrivals: readonly Arrival[],
): Promise<void> {
  const { ledger, route, source, config } = run;
  const graceMs = config.alerts.leftAloneFor;
  const find = async (): Promise<Condition[]> => {
    const unclaimed = await findUnclaimed(run, listing, arrivals);
    const { polledAt } = await getRouteHealth(ledger, route.name);
    return unclaimed.map(({ file, why }) => ({
      // Size and time are in the key, so a growing file starts its grace period again. The hash hides its name.
      key: `left-alone ${createHash('sha256')
        .update(JSON.stringify([route.name, source.label, file]))
        .digest('hex')}`,
      kind: 'left-alone',
      route: route.name,
      message: `${file.name} has been unclaimed in ${source.label} for ${describeDuration(graceMs)} or more: ${why}`,
      since: timeOfArrival({ file }, run.now(), polledAt),
      graceMs,
    }));
  };
  await updateAlerts(run, {
    scope: SCOPE + route.name,
    find,
    explainEnd: () => 'it has been taken, changed or removed',
  });
}

/** Clears the alerts of routes that have left the config, which no scan will. */
export async function forgetFormerRoutes(context: AlertContext): Promise<void> {
  for (const scope of await listActiveScopes(context.ledger, 'left-alone')) {
    if (Object.hasOwn(context.config.routes, scope.slice(SCOPE.length))) continue;
    await updateAlerts(context, {
      scope,
      find: async () => [],
      explainEnd: () => 'the route is no longer in the config',
    });
  }
}

async function findUnclaimed(
  run: RouteContext,
  listing: readonly FileEntry[],
  arrivals: readonly Arrival[],
): Promise<UnclaimedFile[]> {
  const { route } = run;
  const coming = new Set(arrivals.map(({ file }) => file.name));
  const visible = listing.filter(({ name }) => !isTemporaryName(name));
  const data = visible.filter(({ name }) => !isTagName(name));
  const names = new Set(data.map(({ name }) => name));
  const paired = new Set(data.flatMap(({ name }) => tagNamesFor(name, (other) => names.has(other))));
  const { isUnclaimed, isInboxOnly } = readClaims(run);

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

/** Of the routes that share a folder, the first reports the files that none takes, so that each file raises one alert. */
function readClaims({ home, config, route }: RouteContext): {
  isUnclaimed(name: string): boolean;
  isInboxOnly: boolean;
} {
  const source = endpointKey(home, route.from);
  const sharing = Object.entries(config.routes).filter(([, { from }]) => endpointKey(home, from) === source);
  const patterns = sharing
    .flatMap(([, { from }]) => (typeof from.match === 'string' ? from.match : Object.values(from.match)))
    .map(patternToRegExp);
  const isWrittenTo = Object.values(config.routes).some(({ to }) =>
    to.some((each) => endpointKey(home, each) === source),
  );
  return {
    isUnclaimed: (name) => sharing[0]?.[0] === route.name && !patterns.some((pattern) => pattern.test(name)),
    // On a remote, or in a folder with another use, files that are not for the gateway are normal.
    isInboxOnly: route.from.kind === 'folder' && route.from.after !== 'remember' && !isWrittenTo,
  };
}
