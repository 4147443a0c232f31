import type { JSX } from 'preact';
import type { Overview, RouteSummary } from '../../../shapes/overview.js';
import { withQuery } from '../../lib/api.js';
import { plural, visible } from '../../lib/words.js';
import { Badge } from '../../parts/badge.js';
import { Card, Empty } from '../../parts/layout.js';
import { usePauseColumn } from '../../parts/pause.js';
import { Table, type Column } from '../../parts/table.js';
import { Time } from '../../parts/time.js';
import { Sparkline } from './charts.js';

type Row = RouteSummary & { readonly concerns: readonly string[] };

const COLUMNS: readonly Column<Row>[] = [
  {
    heading: 'Route',
    kind: 'lead',
    cell: ({ name, from, to }) => (
      <>
        <a href={withQuery('/transfers', { route: name })}>{name}</a>
        <small>
          {from} → {to.join(', ')}
        </small>
      </>
    ),
  },
  {
    heading: 'Last file',
    cell: ({ last }) =>
      last ? (
        <>
          <a class="quiet" href={`/transfers/${last.id}`}>
            {visible(last.file)}
          </a>
          <small>
            <Time at={last.receivedAt} />
          </small>
        </>
      ) : (
        <span class="muted">None yet</span>
      ),
  },
  {
    heading: 'Status',
    cell: ({ last }) => (last ? <Badge kind={last.status} /> : <span class="muted">–</span>),
  },
  { heading: 'Next file', cell: (row) => <Next row={row} /> },
  { heading: 'Seven days', cell: ({ volume }) => <Sparkline days={volume} /> },
];

export function Routes({ overview: { routes, attention } }: { overview: Overview }): JSX.Element {
  const columns = [...COLUMNS, usePauseColumn('route')];
  const rows = routes
    .map((route) => ({
      ...route,
      concerns: attention.flatMap((each) => (each.route === route.name ? each.kind : [])),
    }))
    .sort((a, b) => Math.sign(b.concerns.length) - Math.sign(a.concerns.length));
  return (
    <Card title="Routes" aside={plural(rows.length, 'route')}>
      {rows.length > 0 ? (
        <Table label="Routes" columns={columns} rows={rows} rowKey={({ name }) => name} />
      ) : (
        <Empty icon="transfers" title="No routes yet">
          Add one under <code>routes</code> in <code>config/crossdock.yaml</code>.
        </Empty>
      )}
    </Card>
  );
}

function Next({ row: { next, concerns } }: { row: Row }): JSX.Element {
  if (concerns.includes('overdue')) return <Badge kind="overdue" />;
  if (!next) return <span class="muted">No deadline</span>;
  return (
    <>
      <Time at={next.at} />
      <small>{next.kind === 'expected' ? 'Expected by then' : 'Scheduled run'}</small>
    </>
  );
}
