import type { JSX } from 'preact';
import { useState } from 'preact/hooks';
import { useLocation } from 'preact-iso/router';
import type { AuditEntry, AuditVerdict } from '../../shapes/reference.js';
import { call, withQuery } from '../lib/api.js';
import { useData, useSubmit } from '../lib/hooks.js';
import { label, number, sentence, visible } from '../lib/words.js';
import { Badge } from '../parts/badge.js';
import { Choose, Enter, PAGE_ROWS, Pager, useFilters } from '../parts/filters.js';
import { Icon } from '../parts/icon.js';
import { Empty, Failure, Heading, Loaded, Notice } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';
import { Time } from '../parts/time.js';

/** The actions that the filter always offers. It adds any others that are on the page. */
const USUAL_ACTIONS =
  'revealed downloaded exported released retried resent recalled discarded signed-in sign-in-failed'.split(
    ' ',
  );

const COLUMNS: readonly Column<AuditEntry>[] = [
  {
    heading: 'Entry',
    kind: 'extra',
    cell: ({ id, hash }) => (
      <span class="muted" title={hash}>
        {id}
      </span>
    ),
  },
  { heading: 'When', kind: 'lead', cell: ({ at }) => <Time at={at} exact /> },
  {
    heading: 'Who',
    cell: ({ who, address }) => (
      <>
        <span class="word">{visible(who)}</span>
        {address && <small class="word">{visible(address)}</small>}
      </>
    ),
  },
  { heading: 'Action', cell: ({ action }) => <Badge kind={action} /> },
  { heading: 'On', cell: ({ target }) => target && <Target target={target} /> },
  { heading: 'Reason or detail', kind: 'wide', cell: ({ detail }) => detail && visible(detail) },
];

function Target({ target }: { target: string }): JSX.Element {
  const [, id] = /^transfer (\d+)$/.exec(target) ?? [];
  return <span class="word">{id ? <a href={`/transfers/${id}`}>{target}</a> : visible(target)}</span>;
}

export function AuditPage(): JSX.Element {
  const { after } = useLocation().query;
  const filters = useFilters(['who', 'action']);
  const entries = useData<AuditEntry[]>(
    withQuery('/audit', { ...filters, after, limit: PAGE_ROWS + 1 }),
    5000,
  );
  const [verdict, setVerdict] = useState<AuditVerdict>();
  const verify = useSubmit(async () => setVerdict(await call<AuditVerdict>('/audit/verification')));
  return (
    <Loaded from={entries} title="Audit">
      {(rows) => (
        <>
          <Heading title="Audit" about="Who did what, and why. Each entry's hash covers the one before it.">
            <form onSubmit={verify.onSubmit}>
              <button class="button" aria-disabled={verify.isBusy}>
                <Icon name="audit" /> Verify the chain
              </button>
            </form>
          </Heading>
          <Failure message={verify.error} />
          {verdict && <Verdict verdict={verdict} />}
          <div class="card">
            <div class="filters" role="search">
              <Enter name="who" label="Who" type="search" hint="A user's whole name" />
              <Choose
                name="action"
                label="Action"
                options={[...USUAL_ACTIONS, ...rows.map(({ action }) => action)]}
                word={label}
              />
            </div>
            {rows.length > 0 && (
              <Table
                label="Audit trail"
                columns={COLUMNS}
                rows={rows.slice(0, PAGE_ROWS)}
                rowKey={({ id }) => id}
              />
            )}
            {rows.length === 0 && <Empty icon="search" title="No entry matches" />}
            <Pager rows={rows} />
          </div>
        </>
      )}
    </Loaded>
  );
}

function Verdict({ verdict: { entries, head, problems } }: { verdict: AuditVerdict }): JSX.Element {
  return problems.length > 0 ? (
    <Notice tone="bad">
      <strong>The audit trail has been tampered with.</strong>
      {problems.map((problem) => (
        <p>{sentence(problem)}.</p>
      ))}
    </Notice>
  ) : (
    <Notice tone="good">
      <strong>The chain is whole, up to entry {number(entries)}.</strong>
      <p>
        Note its last hash somewhere else: <code class="hash">{head}</code>
      </p>
    </Notice>
  );
}
