import { basename, dirname, join, relative, resolve, sep } from 'node:path';
import { addEvent } from '../../storage/ledger/changes.js';
import { lockRoute } from '../../storage/database/locks.js';
import type { Delivery, Ledger } from '../../storage/database/tables.js';
import type { Endpoint } from '../../config/endpoint.js';
import { updateStatus } from './status.js';
import type { PartnerEvent } from '../transport.js';
import type { Services } from '../runtime/route-context.js';

/** The partner whose outbox an endpoint is, or lies in. */
export function partnerAt(
  { home, config }: Pick<Services, 'home' | 'config'>,
  endpoint: Endpoint,
): string | null {
  const name = endpoint.kind === 'folder' ? outboxOwner(home, resolve(home, endpoint.folder)) : '';
  return Object.hasOwn(config.partners, name) ? name : null;
}

function outboxOwner(home: string, folder: string): string {
  return relative(join(home, 'outbox'), folder).split(sep)[0] ?? '';
}

export async function notePartnerEvent(
  { ledger, home, now, log }: Services,
  event: PartnerEvent,
): Promise<void> {
  await recordPartnerEvent(ledger, home, event, now());
  const { partner, address, kind } = event;
  const what = 'path' in event ? ` ${basename(event.path)}` : 'reason' in event ? `: ${event.reason}` : '';
  log[kind === 'refused' ? 'warn' : 'info'](
    { partner, address },
    `${partner} ${kind.replace('-', ' ')}${what}`,
  );
}

/** Enters a partner's doing in the ledger. A file that it has read to the end is collected. */
export function recordPartnerEvent(
  ledger: Ledger,
  home: string,
  event: PartnerEvent,
  now: Date,
): Promise<void> {
  const at = now.toISOString();
  const { partner, address, kind } = event;
  return ledger.transaction().execute(async (trx) => {
    await trx
      .insertInto('partnerEvents')
      .values({ at, partner, address, kind, ...particularsOf(event) })
      .execute();
    const delivery = event.kind === 'downloaded' ? await deliveryAt(trx, home, event.path) : undefined;
    if (!delivery) return;
    await lockRoute(trx, delivery.route);
    // Not a change of its state, which may still be on its way to `delivered`.
    await trx
      .updateTable('deliveries')
      .set({ collectedAt: delivery.collectedAt ?? at })
      .where('id', '=', delivery.id)
      .execute();
    const message = `${partner} read ${delivery.name} to its end${delivery.collectedAt ? ' again' : ''}, from ${address}`;
    await addEvent(trx, delivery.transferId, at, { kind: 'collected', message, who: partner });
    await updateStatus(trx, delivery.transferId, at);
  });
}

export async function wasCollected(ledger: Ledger, home: string, path: string): Promise<boolean> {
  return Boolean((await deliveryAt(ledger, home, path))?.collectedAt);
}

function particularsOf(event: PartnerEvent): { file?: string; bytes?: number; detail?: string } {
  if (event.kind === 'refused') return { detail: event.reason };
  if (event.kind === 'signed-in')
    return { detail: [event.method, event.fingerprint].filter(Boolean).join(' ') };
  return { file: basename(event.path), bytes: event.bytes };
}

/** The latest delivery to a path in a partner's outbox. */
async function deliveryAt(ledger: Ledger, home: string, path: string): Promise<Delivery | undefined> {
  const namesakes = await ledger
    .selectFrom('deliveries')
    .selectAll()
    .where((row) => row.and({ partner: outboxOwner(home, dirname(path)), name: basename(path) }))
    .orderBy('id', 'desc')
    .execute();
  return namesakes.find(({ destination }) => resolve(home, destination) === dirname(path));
}
