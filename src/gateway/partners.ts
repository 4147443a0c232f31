import { basename, dirname, join } from 'node:path';
import { addEvent } from '../ledger/changes.js';
import type { Delivery, Ledger } from '../ledger/tables.js';
import type { Place } from './config/route.js';
import { settle } from './deliver/settle.js';
import type { PartnerEvent } from './endpoints.js';
import type { Services } from './route-run.js';
import { keyOf } from './routes/route.js';

/** The partner whose outbox a place is. */
export function partnerAt({ home, config }: Pick<Services, 'home' | 'config'>, place: Place): string | null {
  return (
    Object.keys(config.partners).find((name) => join(home, 'outbox', name) === keyOf(home, place)) ?? null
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
    // Not a change of its state, which may still be on its way to `delivered`.
    await trx
      .updateTable('deliveries')
      .set({ collectedAt: delivery.collectedAt ?? at })
      .where('id', '=', delivery.id)
      .execute();
    const message = `${partner} read ${delivery.name} to its end${delivery.collectedAt ? ' again' : ''}, from ${address}`;
    await addEvent(trx, delivery.transferId, at, { kind: 'collected', message, who: partner });
    await settle(trx, delivery.transferId, at);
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
  const partner = basename(dirname(path));
  if (dirname(path) !== join(home, 'outbox', partner)) return undefined;
  return ledger
    .selectFrom('deliveries')
    .selectAll()
    .where((row) => row.and({ partner, name: basename(path) }))
    .orderBy('id', 'desc')
    .limit(1)
    .executeTakeFirst();
}
