import type { JSX } from 'preact';
import { useId, useRef, useState } from 'preact/hooks';
import type { ShownState, StateKind } from '../../shapes/states.js';
import { call, withQuery } from '../lib/api.js';
import { useData } from '../lib/hooks.js';
import { label, visible } from '../lib/words.js';
import { Dialog, ReasonField } from '../parts/dialog.js';
import { Card, Empty, Heading, Loaded } from '../parts/layout.js';
import { Table } from '../parts/table.js';

type ReadField = (name: string) => string;

export function StatesPage(): JSX.Element {
  const kinds = useData<StateKind[]>('/states');
  return (
    <Loaded from={kinds} title="State">
      {(all) => (
        <div class="stack">
          <Heading title="State" about="What the routes remember of what their partners hold" />
          {all.length === 0 && (
            <div class="card">
              <Empty icon="file" title="No route keeps state" />
            </div>
          )}
          {all.map((each) => (
            <Entries key={`${each.mapping}/${each.kind}`} {...each} />
          ))}
        </div>
      )}
    </Loaded>
  );
}

function Entries({ mapping, kind }: StateKind): JSX.Element {
  const [asking, setAsking] = useState<'Show' | 'Correct' | 'Load'>();
  const [shown, setShown] = useState<ShownState>();
  const chooser = useRef<HTMLInputElement>(null);
  const id = useId();
  const title = `${kind} of ${mapping}`;
  const path = `/states/${mapping}/${kind}`;
  const onClose = (): void => setAsking(undefined);

  async function show(read: ReadField): Promise<void> {
    const body = { reason: read('reason'), key: read('key') || undefined };
    setShown(await call<ShownState>(`${path}/show`, { body }));
  }

  async function change(to: string, body: object | undefined): Promise<void> {
    const { message } = await call<{ message: string }>(to, { body });
    setShown({ table: [], notes: [message] });
  }

  function correct(read: ReadField): Promise<void> {
    const fields = read('field') ? { [read('field')]: read('value') } : {};
    return change(`${path}/correct`, {
      reason: read('reason'),
      key: read('key'),
      fields,
      forget: !!read('forget'),
    });
  }

  function load(read: ReadField): Promise<void> {
    const query = { reason: read('reason'), replace: read('replace') };
    return change(withQuery(`${path}/load`, query), chooser.current?.files?.[0]);
  }

  return (
    <Card title={label(kind)} aside={mapping}>
      {shown && <Shown title={title} {...shown} />}
      <div class="card-foot actions">
        {(['Show', 'Correct', 'Load'] as const).map((action) => (
          <button class="button small" aria-label={`${action} ${title}`} onClick={() => setAsking(action)}>
            {action}
          </button>
        ))}
      </div>
      {asking === 'Show' && (
        <Dialog title={`Show the ${title}?`} confirm="Show them" act={show} onClose={onClose}>
          <p>The keys may be personal data.</p>
          <ReasonField />
          <TextField name="key" text="Only this key" />
        </Dialog>
      )}
      {asking === 'Correct' && (
        <Dialog title={`Correct one of the ${title}`} confirm="Save" act={correct} onClose={onClose}>
          <TextField name="key" text="Key" required />
          <TextField name="field" text="Field" />
          <TextField name="value" text="New value" />
          <label class="statement">
            <input type="checkbox" name="forget" /> Forget the entry instead
          </label>
          <ReasonField />
        </Dialog>
      )}
      {asking === 'Load' && (
        <Dialog title={`Load ${title}`} confirm="Load the table" act={load} onClose={onClose}>
          <div class="field">
            <label for={id}>Table</label>
            <input id={id} ref={chooser} type="file" required />
          </div>
          <label class="statement">
            <input type="checkbox" name="replace" value="true" /> Correct the entries that the state has
            already
          </label>
          <ReasonField />
        </Dialog>
      )}
    </Card>
  );
}

function Shown({ title, table: [headings, ...rows], notes }: ShownState & { title: string }): JSX.Element {
  const columns = headings?.map((heading, position) => ({
    heading,
    cell: (row: readonly string[]) => visible(row[position] ?? ''),
  }));
  return (
    <>
      {columns && <Table label={title} columns={columns} rows={rows} />}
      {notes.map((note) => (
        <p class="card-foot muted" role="status">
          {visible(note)}
        </p>
      ))}
    </>
  );
}

function TextField({
  name,
  text,
  required,
}: {
  name: string;
  text: string;
  required?: boolean;
}): JSX.Element {
  const id = useId();
  return (
    <div class="field">
      <label for={id}>{text}</label>
      <input id={id} name={name} required={required} autocomplete="off" />
    </div>
  );
}
