import type { JSX } from 'preact';
import type { Delivery, TransferDetails } from '../../../shapes/transfers.js';
import { label, plural, sentence, visible } from '../../lib/words.js';
import { Badge, chooseTone } from '../../parts/badge.js';
import { Card, Facts } from '../../parts/layout.js';
import { Time } from '../../parts/time.js';

export function Timeline({
  transfer: { events, deliveries, status },
}: {
  transfer: TransferDetails;
}): JSX.Element {
  const awaited =
    status === 'delivered' && deliveries.find(({ partner, collectedAt }) => partner && !collectedAt);
  return (
    <Card title="Timeline">
      <ol class="timeline">
        {events.map(({ at, kind, message, who, why }) => (
          <li class={chooseTone(kind, 'info')}>
            <div class="between">
              <strong>{label(kind)}</strong>
              <small>
                <Time at={at} exact />
              </small>
            </div>
            <p>{kind === 'collected' ? visible(message) : sentence(message)}</p>
            {why && (
              <blockquote>
                {visible(why)} <small>{who}</small>
              </blockquote>
            )}
          </li>
        ))}
        {awaited && <li class="awaited muted">Waiting for {awaited.partner} to collect it</li>}
      </ol>
    </Card>
  );
}

export function Deliveries({ transfer: { deliveries } }: { transfer: TransferDetails }): JSX.Element | null {
  if (deliveries.length === 0) return null;
  return (
    <Card title="Deliveries">
      {deliveries.map((delivery) => (
        <DeliveryFacts key={delivery.id} delivery={delivery} />
      ))}
    </Card>
  );
}

function DeliveryFacts({ delivery }: { delivery: Delivery }): JSX.Element {
  const { destination, state, name, attempts, error, dueAt, deliveredAt, collectedAt } = delivery;
  return (
    <div class="card-body">
      <div class="between">
        <h3>{destination}</h3>
        <Badge kind={collectedAt ? 'collected' : state} />
      </div>
      <Facts
        of={{
          Name: name && visible(name),
          Delivered: deliveredAt && <Time at={deliveredAt} exact />,
          Collected: collectedAt && <Time at={collectedAt} exact />,
          Failed: attempts > 0 && plural(attempts, 'time'),
          Because: error && visible(error),
          'Next try': dueAt && !deliveredAt && <Time at={dueAt} exact />,
        }}
      />
    </div>
  );
}
