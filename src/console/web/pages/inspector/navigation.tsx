import type { JSX } from 'preact';
import { useLocation } from 'preact-iso/router';
import type { RecordPage } from '../../../shapes/records.js';
import { useSubmit } from '../../lib/hooks.js';
import { number } from '../../lib/words.js';
import { Icon, type IconName } from '../../parts/icon.js';
import { Card } from '../../parts/layout.js';

interface Props {
  page: RecordPage;
  at: number;
}

const recordLink = ({ file }: RecordPage, record: number | string): string =>
  `/files/${file.id}/records/${record}`;

export function Stepper({ page, at }: Props): JSX.Element {
  const { route } = useLocation();
  const { total, flagged } = page;
  const last = total ?? Number.MAX_SAFE_INTEGER;
  const { onSubmit } = useSubmit((readField) => route(recordLink(page, Number(readField('record')))));
  // Not `disabled`, which would drop the focus at the end of the file.
  const step = (text: string, to: number | null, icon?: IconName): JSX.Element => (
    <button
      type="button"
      class="button"
      title={icon && text}
      aria-label={text}
      aria-disabled={to === null || to === at}
      onClick={() => to !== null && to !== at && route(recordLink(page, to), true)}
    >
      {icon ? <Icon name={icon} /> : text}
    </button>
  );
  return (
    <nav class="stepper" aria-label="Records">
      <form class="actions" onSubmit={onSubmit}>
        {step('First record', 1, 'first')}
        {step('Previous record', Math.max(1, at - 1), 'previous')}
        <input name="record" type="number" min={1} max={last} value={at} required aria-label="Go to record" />
        {total !== null && <span class="muted">of {number(total)}</span>}
        {step('Next record', Math.min(last, at + 1), 'next')}
        {step('Last record', last, 'last')}
      </form>
      <div class="actions">
        {step('Previous finding', flagged.previous)}
        {step('Next finding', flagged.next)}
      </div>
    </nav>
  );
}

/** `....+....1....+....2`, as a mainframe's editor draws it. */
function drawRuler(columns: number): string {
  return Array.from({ length: columns }, (_, index) => index + 1)
    .map((column) => {
      if (column % 10 === 0) return (column / 10) % 10;
      return column % 5 === 0 ? '+' : '.';
    })
    .join('');
}

export function Neighbours({ page, at }: Props): JSX.Element {
  const { lines } = page;
  return (
    <Card title="Nearby records" aside="The start of each, masked">
      <div class="lines">
        <div aria-hidden="true">
          <span class="gutter" />
          {drawRuler(Math.max(...lines.map(({ text }) => text.length)))}
        </div>
        {lines.map((line) => (
          <a
            key={line.number}
            href={recordLink(page, line.number)}
            class={line.bad ? 'error' : undefined}
            aria-current={line.number === at ? 'true' : undefined}
          >
            <span class="gutter">{line.number}</span>
            {line.bad && <span class="unseen">, with an error</span>}
            <span aria-hidden="true">{line.text}</span>
          </a>
        ))}
      </div>
    </Card>
  );
}
