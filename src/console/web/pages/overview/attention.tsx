import type { JSX } from 'preact';
import type { Concern, Overview } from '../../../shapes/overview.js';
import { withQuery } from '../../lib/api.js';
import { number, plural, sentence, visible } from '../../lib/words.js';
import { Badge } from '../../parts/badge.js';
import { Card, Empty } from '../../parts/layout.js';
import { Time } from '../../parts/time.js';

const ADVICE: Record<string, string> = {
  held: 'Review',
  retrying: 'Review',
  overdue: 'See route',
};

export function Attention({ overview: { attention, open } }: { overview: Overview }): JSX.Element {
  const unlisted = (['held', 'retrying'] as const)
    .map((status) => ({
      status,
      count: open[status] - attention.filter(({ kind }) => kind === status).length,
    }))
    .filter(({ count }) => count > 0);
  const total = unlisted.reduce((sum, { count }) => sum + count, attention.length);
  return (
    <Card title="Needs attention" aside={total > 0 && plural(total, 'item')}>
      {total === 0 ? (
        <Empty icon="good" title="Nothing needs attention">
          No file is held, retrying, overdue or left uncollected.
        </Empty>
      ) : (
        <ul class="concerns">
          {attention.map((concern) => (
            <ConcernLine
              key={`${concern.kind} ${concern.route} ${concern.transferId} ${concern.since}`}
              concern={concern}
            />
          ))}
          {unlisted.map(({ status, count }) => (
            <li key={status}>
              <a href={withQuery('/transfers', { status })}>
                {number(count)} more {status}
              </a>
            </li>
          ))}
        </ul>
      )}
    </Card>
  );
}

function ConcernLine({
  concern: { kind, route, transferId, file, message, since },
}: {
  concern: Concern;
}): JSX.Element {
  const href = transferId === null ? route && withQuery('/transfers', { route }) : `/transfers/${transferId}`;
  const subject = visible(file ?? route ?? 'The gateway');
  const advice = ADVICE[kind] ?? 'Open';
  return (
    <li>
      <div class="grow">
        <div class="title">
          <Badge kind={kind} otherwise="warn" />
          <strong>{subject}</strong>
          <small>
            {file && `${route} · `}
            {since && <Time at={since} />}
          </small>
        </div>
        <p>{sentence(message)}</p>
      </div>
      {href && (
        <a class="button" href={href} aria-label={`${advice} ${subject}`}>
          {advice}
        </a>
      )}
    </li>
  );
}
