import { randomUUID } from 'node:crypto';
import { resolve } from 'node:path';
import { describeEndpoint, tagEndpoint, type EndpointKeys } from '../../config/endpoint.js';
import type { DestinationConfig } from '../../config/route.js';
import type { Delivery, FileRow } from '../../storage/database/tables.js';
import { changeDelivery } from '../../storage/ledger/changes.js';
import { listOtherReservations } from '../../storage/ledger/deliveries.js';
import { listHiddenNamesakes } from '../../storage/ledger/take-back.js';
import { outgoingEnvelope } from '../envelopes/envelope.js';
import type { RouteContext } from '../route-context.js';
import { partnerAt } from '../transfers/partners.js';
import { UsageError } from '../../common/errors/errors.js';
import { dcbFor } from './connect-direct/dcb.js';
import { copyProcess, submitJob } from './connect-direct/jcl.js';
import type { Route } from '../routes/route.js';
import { formatTag, TAG_SUFFIX } from '../../format/model/tag.js';

/** A small file that is staged with a delivered one, and is given its name after it. */
export interface Sidecar {
  /** Added to the file's name. */
  readonly suffix: string;
  /** `name` is the file's final name, and `now` the wall time. */
  text(name: string, now: string): string;
}

const PROCESS_SUFFIX = '.PROC';
const JOB_SUFFIX = '.JCL';

/** A delivery's destination, which is fixed once its file is staged. */
export function readFixedTarget({ target }: Delivery): DestinationConfig | undefined {
  return target === null ? undefined : tagEndpoint(JSON.parse(target) as DestinationConfig & EndpointKeys);
}

/** The suffixes of the sidecars that `listSidecars` gives for a destination. */
export function listSuffixes({ connectDirect, tag }: DestinationConfig): string[] {
  return [...(connectDirect ? [PROCESS_SUFFIX, JOB_SUFFIX] : []), ...(tag ? [TAG_SUFFIX] : [])];
}

/** A file's sidecars, in the order in which they get their names: a job after the process that it submits, and the TAG last of all. */
export function listSidecars(
  route: Route,
  { connectDirect, tag }: DestinationConfig,
  file: FileRow,
): Sidecar[] {
  const sidecars: Sidecar[] = [];
  if (connectDirect) {
    const processText = (): string => {
      const format = Object.values(route.formats.outputs).find((each) => each?.id === file.format);
      if (!format || !file.framing)
        throw new UsageError('the route no longer has the format of this file, so its DCB is not known');
      return copyProcess(connectDirect, dcbFor(file.framing, format));
    };
    sidecars.push(
      { suffix: PROCESS_SUFFIX, text: processText },
      { suffix: JOB_SUFFIX, text: (name) => submitJob(connectDirect, name) },
    );
  }
  if (tag) sidecars.push({ suffix: TAG_SUFFIX, text: (_, now) => formatTag(file.records ?? 0, now) });
  return sidecars;
}

/**
 * Temporary names, and their fencing. A node that was paused may wake at any point of a delivery, and write to its
 * temporary files or rename them. So each lease has names of its own, and the next lease first moves the files away
 * from the old names.
 */

export function temporaryFile(token: string, target: DestinationConfig): string {
  // The suffix keeps a plain upload from resuming on top of an envelope, if the config changes in between.
  return `.crossdock-${token}${outgoingEnvelope(target)?.suffix ?? ''}.tmp`;
}

export function temporarySidecar(token: string, { suffix }: Sidecar): string {
  return `.crossdock-${token}${suffix.toLowerCase()}.tmp`;
}

/** The tokens of earlier leases whose temporary files have not been fenced yet, oldest first. */
export function listFormerTokens({ formerTokens }: Delivery): string[] {
  return formerTokens?.split(' ') ?? [];
}

/** Gives a delivery of an earlier lease new temporary names, and remembers the old until `fenceStaged` is done. */
export async function takeOver({ ledger, lease }: RouteContext, delivery: Delivery): Promise<Delivery> {
  if (delivery.holder === lease.id) return delivery;
  const formerTokens = [...listFormerTokens(delivery), delivery.token].join(' ');
  return changeDelivery(ledger, delivery, { holder: lease.id, token: randomUUID(), formerTokens });
}

/**
 * Renames what earlier leases staged to this lease's names. Of that rename and a paused node's final rename, only one
 * can succeed. A file only ever moves to a newer name, so going from the oldest cannot miss it.
 */
export async function fenceStaged(
  context: RouteContext,
  delivery: Delivery,
  target: DestinationConfig,
  sidecars: readonly Sidecar[],
): Promise<Delivery> {
  if (delivery.formerTokens === null) return delivery;
  const destination = context.destination(target);

  /** A file that is not complete is removed and later made anew, since the paused node may still write to it. */
  async function fence(temporaryName: (token: string) => string, isComplete: boolean): Promise<void> {
    for (const former of listFormerTokens(delivery).map(temporaryName)) {
      if (!(await destination.stat(former))) continue;
      const isMoved = isComplete && (await destination.rename(former, temporaryName(delivery.token)));
      if (!isMoved) await destination.remove(former);
    }
  }

  await fence((token) => temporaryFile(token, target), delivery.state !== 'pending');
  // Sidecars are written again at each attempt until the file has its final name.
  const isRenamed =
    delivery.name !== null && !(await destination.stat(temporaryFile(delivery.token, target)));
  for (const sidecar of sidecars) await fence((token) => temporarySidecar(token, sidecar), isRenamed);
  return changeDelivery(context.ledger, delivery, { formerTokens: null });
}

/**
 * Calls `record` to enter a final name in the ledger, unless another route has entered it for the same folder. That
 * route's node may be paused just before its rename, which would replace this file. Nor is a name free
 * whose file an undecided take-back has hidden.
 */
export async function reserveName(
  context: RouteContext,
  target: DestinationConfig,
  name: string,
  record: () => Promise<void>,
): Promise<boolean> {
  const { home, ledger, route, lease } = context;
  const folder = resolve(home, describeEndpoint(target));
  const partner = partnerAt(context, target);
  const isHere = (destination: string): boolean => resolve(home, destination) === folder;
  if ((await listHiddenNamesakes(ledger, partner, name)).some(isHere)) return false;
  if (lease.id === null) return record().then(() => true);
  return lease.withLock(`name ${folder}/${name}`, async () => {
    const reservedIn = await listOtherReservations(ledger, { route: route.name, partner, name });
    if (reservedIn.some(isHere)) return false;
    await record();
    return true;
  });
}
