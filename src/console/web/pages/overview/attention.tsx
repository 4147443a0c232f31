import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { AttentionItem, Overview } from '../../../shapes/overview.js';
import { call, withQuery } from '../../lib/api.js';
import { useMay } from '../../lib/hooks.js';
import { number, plural, sentence, visible } from '../../lib/words.js';
import { Badge } from '../../parts/badge.js';
import { Dialog, ReasonField } from '../../parts/dialog.js';
import { Card, Empty } from '../../parts/layout.js';
import { Time } from '../../parts/time.js';

const MOST_LISTED = 30;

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
          {attention.slice(0, MOST_LISTED).map((item) => (
            <AttentionLine
              key={`${item.kind} ${item.route} ${item.transferId} ${item.alertId ?? item.since}`}
              item={item}
            />
          ))}
          {attention.length > MOST_LISTED && (
            <li class="muted">{number(attention.length - MOST_LISTED)} more alerts</li>
          )}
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

function AttentionLine({
  item: { kind, alertId, route, transferId, file, message, since },
}: {
  item: AttentionItem;
}): JSX.Element {
  const href = transferId === null ? route && withQuery('/transfers', { route }) : `/transfers/${transferId}`;
  const subject = visible(file ?? route ?? 'The gateway');
  const advice = transferId === null ? 'See route' : 'Review';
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
      <div class="actions">
        {alertId !== undefined && <Dismiss alertId={alertId} subject={subject} />}
        {href && (
          <a class="button" href={href} aria-label={`${advice} ${subject}`}>
            {advice}
          </a>
        )}
      </div>
    </li>
  );
}

function Dismiss({ alertId, subject }: { alertId: number; subject: string }): JSX.Element | null {
  const [isAsking, setAsking] = useState(false);
  if (!useMay('operate')) return null;
  const dismiss = (readField: (name: string) => string): Promise<void> =>
    call(`/alerts/${alertId}/dismiss`, { body: { reason: readField('reason') } });
  return (
    <>
      <button
        class="button bare"
        aria-label={`Dismiss the alert on ${subject}`}
        onClick={() => setAsking(true)}
      >
        Dismiss
      </button>
      {isAsking && (
        <Dialog title="Dismiss this alert?" confirm="Dismiss" act={dismiss} onClose={() => setAsking(false)}>
          <p>It is not raised again while this condition lasts. Nothing else changes.</p>
          <ReasonField />
        </Dialog>
      )}
    </>
  );
}
