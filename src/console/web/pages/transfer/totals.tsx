import type { JSX } from 'preact';
import type { TransferDetails } from '../../../shapes/transfers.js';
import { dollars, number } from '../../lib/words.js';
import { Card } from '../../parts/layout.js';
import { Table, type Column } from '../../parts/table.js';
import { Time } from '../../parts/time.js';

type Run = TransferDetails['totals'][number]['runs'][number];

/** The totals of a file that a guard holds, beside those of the last few that went. */
export function Totals({ transfer: { id, totals } }: { transfer: TransferDetails }): JSX.Element {
  const columns: Column<Run>[] = [
    {
      heading: 'Run',
      kind: 'lead',
      cell: ({ transferId }) =>
        transferId === id ? (
          <strong>This file</strong>
        ) : (
          <a href={`/transfers/${transferId}`}>Transfer {transferId}</a>
        ),
    },
    { heading: 'Received', cell: ({ receivedAt }) => <Time at={receivedAt} /> },
    { heading: 'Records', kind: 'number', cell: ({ records }) => number(records) },
    { heading: 'Amount', kind: 'number', cell: ({ amount }) => (amount === null ? '–' : dollars(amount)) },
  ];
  return (
    <>
      {totals.map(({ output, runs }) => {
        const title = totals.length > 1 ? `Totals of ${output}` : 'Totals';
        return (
          <Card
            key={output}
            title={title}
            aside={runs.length > 1 ? 'Beside the last that went' : 'The first to go'}
          >
            <Table label={title} columns={columns} rows={runs} />
          </Card>
        );
      })}
    </>
  );
}
