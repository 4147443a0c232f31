import type { JSX } from 'preact';
import { useLocation } from 'preact-iso/router';
import { STATUSES } from '../../../storage/database/tables.js';
import type { Transfer } from '../../shapes/transfers.js';
import { withQuery } from '../lib/api.js';
import { useVisit, useData } from '../lib/hooks.js';
import { label, number, sentence, visible } from '../lib/words.js';
import { Badge } from '../parts/badge.js';
import { Choose, Enter, PAGE_ROWS, Pager, useFilters } from '../parts/filters.js';
import { Icon } from '../parts/icon.js';
import { Empty, Heading, Loaded } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';
import { Time } from '../parts/time.js';

const COLUMNS: readonly Column<Transfer>[] = [
  {
    heading: 'File',
    kind: 'lead',
    cell: ({ id, file, reason }) => (
      <>
        <a href={`/transfers/${id}`}>{visible(file)}</a> <span class="muted id">#{id}</span>
        {reason && <small class="clamp">{sentence(reason)}</small>}
      </>
    ),
  },
  { heading: 'Route', cell: ({ route }) => <span class="word">{route}</span> },
  { heading: 'Status', cell: ({ status }) => <Badge kind={status} /> },
  { heading: 'Received', cell: ({ receivedAt }) => <Time at={receivedAt} /> },
  { heading: 'Read', kind: 'number', cell: ({ read }) => number(read) },
  {
    heading: 'Rejected',
    kind: 'number extra',
    cell: ({ rejected }) => <span class={rejected ? 'alarming' : 'muted'}>{number(rejected)}</span>,
  },
  { heading: 'Written', kind: 'number extra', cell: ({ written }) => number(written) },
];

export function TransfersPage(): JSX.Element {
  const { routes, partners } = useVisit();
  const { after } = useLocation().query;
  const filters = useFilters(['name', 'route', 'partner', 'status', 'from', 'to']);
  const transfers = useData<Transfer[]>(
    withQuery('/transfers', { ...filters, after, limit: PAGE_ROWS + 1 }),
    2000,
  );
  const isFiltered = Object.values(filters).some(Boolean);
  return (
    <>
      <Heading title="Transfers" about="Every file that has come, newest first.">
        {!transfers.error && <span class="live">Live</span>}
        <a class="button" href={withQuery('/api/transfers.csv', filters)} download="transfers.csv">
          <Icon name="download" /> Export CSV
        </a>
      </Heading>
      <div class="card" aria-busy={!transfers.isCurrent}>
        <div class="filters" role="search">
          <Enter name="name" label="File name" type="search" hint="Any part of it" />
          <Choose name="route" label="Route" options={routes} />
          <Choose name="partner" label="Partner" options={partners} />
          <Choose name="status" label="Status" options={STATUSES} word={label} />
          <Enter name="from" label="From" type="date" />
          <Enter name="to" label="To" type="date" />
          {isFiltered && (
            <a class="button" href="/transfers">
              Clear
            </a>
          )}
        </div>
        <Loaded from={transfers}>
          {(rows) => (
            <>
              {rows.length > 0 && (
                <Table
                  label="Transfers"
                  columns={COLUMNS}
                  rows={rows.slice(0, PAGE_ROWS)}
                  rowKey={({ id }) => id}
                />
              )}
              {rows.length === 0 && <NoTransfers isFiltered={isFiltered} />}
              <Pager rows={rows} />
            </>
          )}
        </Loaded>
      </div>
    </>
  );
}

function NoTransfers({ isFiltered }: { isFiltered: boolean }): JSX.Element {
  return isFiltered ? (
    <Empty icon="search" title="No transfer matches">
      Try fewer filters, or wider dates.
    </Empty>
  ) : (
    <Empty icon="transfers" title="No transfers yet">
      A file shows here as soon as a route has received it.
    </Empty>
  );
}
