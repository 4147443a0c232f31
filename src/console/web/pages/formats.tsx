import type { JSX } from 'preact';
import type { FormatDetails, FormatSummary } from '../../shapes/reference.js';
import { useData } from '../lib/hooks.js';
import { label, plural, span } from '../lib/words.js';
import { Badge } from '../parts/badge.js';
import { Choose, Enter, useFilters } from '../parts/filters.js';
import { Icon } from '../parts/icon.js';
import { Card, Empty, Facts, Heading, Loaded } from '../parts/layout.js';
import { Table, type Column } from '../parts/table.js';

const PROVENANCES = {
  published: 'The partner has published this layout.',
  derived: 'Assembled from widths that the partner has published. Confirm it before going live.',
  provisional: 'Our own, because none is public. Confirm or replace it before going live.',
} as const;

const FORMAT_COLUMNS: readonly Column<FormatSummary>[] = [
  {
    heading: 'Format',
    kind: 'lead',
    cell: ({ id }) => (
      <a class="word" href={`/formats/${encodeURIComponent(id)}`}>
        {id}
      </a>
    ),
  },
  { heading: 'Title', kind: 'wide', cell: ({ title }) => title },
  { heading: 'Provenance', cell: ({ provenance }) => <Badge kind={provenance} /> },
  {
    heading: 'Written as',
    kind: 'extra',
    cell: ({ encoding, framing }) => (
      <span class="word">
        {encoding}, {framing}
      </span>
    ),
  },
  { heading: 'Record length', kind: 'number extra', cell: ({ lengths }) => formatRange(lengths) },
];

const FIELD_COLUMNS: readonly Column<FormatDetails['records'][number]['fields'][number]>[] = [
  { heading: 'Field', kind: 'lead', cell: ({ name }) => <code>{name}</code> },
  { heading: 'Columns', kind: 'number', cell: ({ start, length }) => span(start, length) },
  { heading: 'Length', kind: 'number extra', cell: ({ length }) => length },
  { heading: 'Picture', cell: ({ picture }) => <code class="word">{picture}</code> },
  {
    heading: 'Rules and notes',
    kind: 'wide',
    cell: ({ personal, notes }) =>
      personal || notes.length > 0 ? (
        <span class="muted notes">
          {personal && (
            <span class="with-icon">
              <Icon name="lock" /> Personal
            </span>
          )}
          {notes.join('; ')}
        </span>
      ) : null,
  },
];

function formatRange(lengths: readonly number[]): string {
  return lengths.length > 1 ? `${Math.min(...lengths)}–${Math.max(...lengths)}` : lengths.join();
}

export function FormatsPage(): JSX.Element {
  const formats = useData<FormatSummary[]>('/formats');
  const { name = '', provenance } = useFilters(['name', 'provenance']);
  const matches = (format: FormatSummary): boolean =>
    `${format.id} ${format.title}`.toLowerCase().includes(name.toLowerCase()) &&
    (!provenance || format.provenance === provenance);
  return (
    <>
      <Heading
        title="Formats"
        about="The layouts that this gateway reads and writes, and where each comes from."
      />
      <div class="card">
        <div class="filters" role="search">
          <Enter name="name" label="Name or title" type="search" hint="Any part of it" />
          <Choose name="provenance" label="Provenance" options={Object.keys(PROVENANCES)} />
        </div>
        <Loaded from={formats}>
          {(all) =>
            all.some(matches) ? (
              <Table label="Formats" columns={FORMAT_COLUMNS} rows={all.filter(matches)} />
            ) : (
              <Empty icon="search" title="No format matches" />
            )
          }
        </Loaded>
      </div>
    </>
  );
}

export function FormatPage({ id }: { id: string }): JSX.Element {
  return (
    <Loaded from={useData<FormatDetails>(`/formats/${id}`)} title="Format">
      {(format) => (
        <>
          <Heading
            title={format.id}
            trail={[['Formats', '/formats']]}
            badge={<Badge kind={format.provenance} />}
            about={format.title}
          />
          <Background format={format} />
          {format.records.map(({ name, role, length, fields }) => (
            <Card title={`Record: ${name}`} aside={`${label(role)} · ${plural(length, 'column')}`}>
              <Table label={name} columns={FIELD_COLUMNS} rows={fields} />
            </Card>
          ))}
        </>
      )}
    </Loaded>
  );
}

function Background({ format }: { format: FormatDetails }): JSX.Element {
  const { provenance, source, encoding, framing, datasetName, assumptions } = format;
  return (
    <div class="split halves">
      <Card title="Provenance">
        <div class="card-body">
          <p>{PROVENANCES[provenance]}</p>
          <Facts
            of={{
              Source: source,
              'Written as': `${encoding}, ${framing}`,
              'Dataset name': datasetName && <code>{datasetName}</code>,
            }}
          />
        </div>
      </Card>
      <Card title="Assumptions" aside={assumptions.length > 0 && 'To confirm with the partner'}>
        <div class="card-body">
          {assumptions.length === 0 && <p class="muted">Nothing is assumed.</p>}
          <ul class="bullets">
            {assumptions.map((assumption) => (
              <li>{assumption}</li>
            ))}
          </ul>
        </div>
      </Card>
    </div>
  );
}
