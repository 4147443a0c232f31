import { basename, dirname, relative, resolve, sep } from 'node:path';
import { addEvent, atomically } from '../../storage/ledger/changes.js';
import { lockRoute } from '../../storage/database/locks.js';
import type { Delivery, Ledger } from '../../storage/database/tables.js';
import type { Endpoint } from '../../config/endpoint.js';
import { updateStatus } from './status.js';
import type { OpenedFile, PartnerEvent } from '../transport.js';
import type { Services } from '../route-context.js';
import {
  insertPartnerEvent,
  listDeliveriesNamed,
  markCollected,
  markOpened,
} from '../../storage/ledger/collection.js';
import { isRevoked } from '../../storage/ledger/deliveries.js';
import { homePath } from '../../config/home.js';

/** The partner whose outbox an endpoint is, or lies in. */
export function partnerAt(
  { home, config }: Pick<Services, 'home' | 'config'>,
  endpoint: Endpoint,
): string | null {
  const name = endpoint.kind === 'folder' ? outboxOwner(home, resolve(home, endpoint.folder)) : '';
  return Object.hasOwn(config.partners, name) ? name : null;
}

function outboxOwner(home: string, folder: string): string {
  return relative(homePath(home, 'outbox'), folder).split(sep)[0] ?? '';
}

/** Records a partner's event, and logs it. */
export async function notePartnerEvent(
  { ledger, home, now, log }: Services,
  event: PartnerEvent,
): Promise<void> {
  await recordPartnerEvent(ledger, home, event, now());
  const { partner, address, kind } = event;
  const file = 'path' in event ? ` ${basename(event.path)}` : '';
  const reason = 'reason' in event ? `: ${event.reason}` : '';
  log[kind === 'refused' ? 'warn' : 'info'](
    { partner, address },
    `${partner} ${kind.replace('-', ' ')}${file}${reason}`,
  );
}

/** Records what a partner did on the SFTP server. A file that it has read to the end is collected. */
export function recordPartnerEvent(
  ledger: Ledger,
  home: string,
  event: PartnerEvent,
  now: Date,
): Promise<void> {
  const at = now.toISOString();
  const { partner, address, kind } = event;
  return atomically(ledger, async (trx) => {
    await insertPartnerEvent(trx, { at, partner, address, kind, ...pickDetails(event) });
    const delivery = event.kind === 'downloaded' ? await findDelivery(trx, home, event.path) : undefined;
    if (!delivery) return;
    await lockRoute(trx, delivery.route);
    await markCollected(trx, delivery.id, delivery.collectedAt ?? at);
    const message = `${partner} read ${delivery.name} to its end${delivery.collectedAt ? ' again' : ''}, from ${address}`;
    await addEvent(trx, delivery.transferId, at, { kind: 'collected', message, who: partner });
    await updateStatus(trx, delivery.transferId, at);
  });
}

/** Records that a partner has opened a file. The route's lock puts that either before a recall or after it. */
export async function noteOpened(
  { ledger, home, now }: Pick<Services, 'ledger' | 'home' | 'now'>,
  path: string,
): Promise<OpenedFile | undefined> {
  const delivery = await findDelivery(ledger, home, path);
  if (!delivery || delivery.revokedAt !== null) return undefined;
  await atomically(ledger, async (trx) => {
    await lockRoute(trx, delivery.route);
    await markOpened(trx, delivery.id, now().toISOString());
  });
  return { isTakenBack: () => isRevoked(ledger, delivery.id) };
}

export async function wasCollected(ledger: Ledger, home: string, path: string): Promise<boolean> {
  return Boolean((await findDelivery(ledger, home, path))?.collectedAt);
}

function pickDetails(event: PartnerEvent): { file?: string; bytes?: number; detail?: string } {
  if (event.kind === 'refused') return { detail: event.reason };
  if (event.kind === 'signed-in')
    return { detail: [event.method, event.fingerprint].filter(Boolean).join(' ') };
  return { file: basename(event.path), bytes: event.bytes };
}

/** The latest delivery to a path in a partner's outbox. */
async function findDelivery(ledger: Ledger, home: string, path: string): Promise<Delivery | undefined> {
  const namesakes = await listDeliveriesNamed(ledger, outboxOwner(home, dirname(path)), basename(path));
  return namesakes.find(({ destination }) => resolve(home, destination) === dirname(path));
}
