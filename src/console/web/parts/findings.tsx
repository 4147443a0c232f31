import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import type { Finding, Result } from '../../shapes/results.js';
import { number, plural, sentence, visible } from '../lib/words.js';
import { Badge } from './badge.js';
import { Icon } from './icon.js';
import { Card, Empty } from './layout.js';

const SEVERITIES = ['error', 'warning', 'note'] as const;
const SHOWN = { atFirst: 5, more: 50 };

type Cause = Result['findingCounts'][number];

interface Props {
  result: Result;
  findings: readonly Finding[];
  /** Where a finding's record can be seen, if it can. */
  linkTo?(finding: Finding): string | undefined;
}

export function Findings({ result: { findingCounts }, findings, linkTo }: Props): JSX.Element {
  const causes = findingCounts.toSorted(
    (a, b) => SEVERITIES.indexOf(a.severity) - SEVERITIES.indexOf(b.severity) || b.count - a.count,
  );
  const totals = SEVERITIES.flatMap((severity) => {
    const total = causes.reduce((sum, cause) => sum + (cause.severity === severity ? cause.count : 0), 0);
    return total > 0 ? plural(total, severity) : [];
  });
  return (
    <Card title="Findings" aside={totals.join(' · ')}>
      {causes.length === 0 && <Empty icon="good" title="Every check passed" />}
      {causes.map((cause, index) => (
        <CauseGroup
          key={`${cause.severity} ${cause.code} ${cause.field}`}
          cause={cause}
          isOpen={cause.severity === 'error' && index < 3}
          findings={findings.filter((each) =>
            (['severity', 'code', 'field'] as const).every((key) => each[key] === cause[key]),
          )}
          linkTo={linkTo}
        />
      ))}
    </Card>
  );
}

function CauseGroup({
  cause,
  isOpen,
  findings,
  linkTo,
}: Omit<Props, 'result'> & { cause: Cause; isOpen: boolean }): JSX.Element {
  const [shown, setShown] = useState(SHOWN.atFirst);
  const [open, setOpen] = useState(isOpen);
  return (
    <details class="cause" open={open} onToggle={(event) => setOpen(event.currentTarget.open)}>
      <summary>
        <Icon name="next" />
        <Badge kind={cause.severity} />
        <span class="grow">
          <strong>{cause.code}</strong> {cause.field && <code class="muted">{cause.field}</code>}
        </span>
        <span class="count">{number(cause.count)}</span>
      </summary>
      <ul>
        {findings.slice(0, shown).map((finding) => (
          <FindingLine finding={finding} href={linkTo?.(finding)} />
        ))}
        {findings.length > shown && (
          <li>
            <button class="link" onClick={() => setShown(shown + SHOWN.more)}>
              Show more
            </button>
          </li>
        )}
        {findings.length <= shown && cause.count > findings.length && (
          <li class="muted">{number(cause.count - findings.length)} more were counted but not kept.</li>
        )}
      </ul>
    </details>
  );
}

function FindingLine({
  finding: { file, record, message },
  href,
}: {
  finding: Finding;
  href?: string;
}): JSX.Element {
  const colon = message.startsWith(file) ? message.indexOf(': ', file.length) : -1;
  return (
    <li>
      <div class="grow">
        {sentence(colon < 0 ? message : message.slice(colon + 2))}
        {colon >= 0 && <small>{visible(message.slice(0, colon))}</small>}
      </div>
      {href && <a href={href}>Inspect record {record}</a>}
    </li>
  );
}
