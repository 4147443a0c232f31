import type { JSX } from 'preact';
import { useEffect, useState } from 'preact/hooks';
import type { RecordField, RecordPage, RecordProblem, ShownRecord } from '../../../shapes/records.js';
import { call } from '../../lib/api.js';
import { useMay, useData } from '../../lib/hooks.js';
import { number, plural, sentence, size, span, visible } from '../../lib/words.js';
import { chooseTone } from '../../parts/badge.js';
import { Dialog, ReasonField } from '../../parts/dialog.js';
import { Icon } from '../../parts/icon.js';
import { Card, Empty, Heading, Loaded, Notice } from '../../parts/layout.js';
import { Bytes } from './bytes.js';
import { Fields } from './fields.js';
import { Neighbours, Stepper } from './navigation.js';
import { Repair } from './repair.js';

const MASKING: Record<ShownRecord['masking'], string> = {
  personal: 'Personal fields are masked',
  unmarked: 'All masked: no layout says which fields are personal',
  misfit: 'All masked: the record does not fit its layout',
  none: 'Revealed, and noted in the audit trail',
};

export function InspectorPage({ id, record }: { id: string; record: string }): JSX.Element {
  const path = `/files/${id}/records/${record}`;
  const masked = useData<RecordPage>(path);
  const [revealed, setRevealed] = useState<RecordPage>();
  useEffect(() => setRevealed(undefined), [path]);
  return (
    <Loaded from={{ ...masked, data: revealed ?? masked.data }} title="Record inspector">
      {(page) => (
        <div class="stack" aria-busy={!masked.isCurrent}>
          <Heading
            title={visible(page.file.name)}
            trail={[
              ['Transfers', '/transfers'],
              [`Transfer ${page.transferId}`, `/transfers/${page.transferId}`],
            ]}
            about={[
              page.format ?? 'No layout',
              `${page.encoding}, ${page.framing}`,
              size(page.file.size),
            ].join(' · ')}
          >
            {page.record && <Reveal key={path} path={path} record={page.record} onChange={setRevealed} />}
          </Heading>
          {page.fault && <Notice tone="warn">{sentence(page.fault)}.</Notice>}
          {page.record ? (
            <Record page={page} record={page.record} />
          ) : (
            <div class="card">
              <Empty icon="file" title="This file has no records" />
            </div>
          )}
        </div>
      )}
    </Loaded>
  );
}

function Record({ page, record }: { page: RecordPage; record: ShownRecord }): JSX.Element {
  const [pointed, setPointed] = useState<RecordField>();
  const { type, length, offset, cells, fields, masking, problems } = record;
  return (
    <>
      <Stepper page={page} at={record.number} />
      {problems.map((problem) => (
        <Problem problem={problem} />
      ))}
      <Repair key={record.number} page={page} record={record} />
      <div class={fields.length > 0 ? 'split even top' : 'stack'}>
        <div class="stack">
          <Card
            title={`Record ${number(record.number)}`}
            aside={[type, plural(length, 'column'), `at byte ${number(offset)}`].filter(Boolean).join(' · ')}
          >
            <Bytes record={record} pointed={pointed} />
            <div class="card-foot between muted">
              <span class="with-icon">
                <Icon name={masking === 'none' ? 'eye' : 'lock'} /> {MASKING[masking]}
              </span>
              {cells.length < length && (
                <span>Only the first {plural(cells.length, 'column')} are shown.</span>
              )}
            </div>
          </Card>
          <Neighbours page={page} at={record.number} />
        </div>
        {fields.length > 0 && <Fields record={record} onPoint={setPointed} />}
      </div>
    </>
  );
}

function Problem({
  problem: { severity, field, columns, message },
}: {
  problem: RecordProblem;
}): JSX.Element {
  const [first = 0, last = 0] = columns ?? [];
  const place = [
    field,
    columns && `${first === last ? 'column' : 'columns'} ${span(first, last - first + 1)}`,
  ].filter(Boolean);
  return (
    <Notice tone={chooseTone(severity)}>
      {place.length > 0 ? (
        <>
          <strong>{place.join(', ')}:</strong> {visible(message)}
        </>
      ) : (
        sentence(message)
      )}
    </Notice>
  );
}

interface RevealProps {
  path: string;
  record: ShownRecord;
  onChange(page: RecordPage | undefined): void;
}

function Reveal({ path, record, onChange }: RevealProps): JSX.Element | null {
  const [isAsking, setAsking] = useState(false);
  if (!useMay('reveal')) return null;
  const isRevealed = record.masking === 'none';
  const reveal = async (readField: (name: string) => string): Promise<void> =>
    onChange(await call<RecordPage>(`${path}/reveal`, { body: { reason: readField('reason') } }));
  return (
    <>
      <button class="button" onClick={() => (isRevealed ? onChange(undefined) : setAsking(true))}>
        <Icon name={isRevealed ? 'lock' : 'eye'} /> {isRevealed ? 'Mask again' : 'Reveal record'}
      </button>
      {isAsking && (
        <Dialog
          title={`Reveal record ${number(record.number)}?`}
          confirm="Reveal"
          act={reveal}
          onClose={() => setAsking(false)}
        >
          <p>This shows the personal data of this one record.</p>
          <ReasonField />
        </Dialog>
      )}
    </>
  );
}
