import type { JSX } from 'preact';
import type { Finding } from '../../../shapes/results.js';
import type { TransferDetails } from '../../../shapes/transfers.js';
import { withQuery } from '../../lib/api.js';
import { useMay, useData } from '../../lib/hooks.js';
import { label, sentence, visible } from '../../lib/words.js';
import { Badge, chooseTone } from '../../parts/badge.js';
import { Findings } from '../../parts/findings.js';
import { Heading, Loaded, Notice } from '../../parts/layout.js';
import { Reconciliation } from '../../parts/reconciliation.js';
import { Time } from '../../parts/time.js';
import { Actions } from './actions.js';
import { Files } from './files.js';
import { Repairs } from './repairs.js';
import { Deliveries, Timeline } from './timeline.js';
import { Totals } from './totals.js';

export function TransferPage({ id }: { id: string }): JSX.Element {
  const details = useData<TransferDetails>(`/transfers/${id}`, 1500);
  return (
    <Loaded from={details} title={`Transfer ${id}`}>
      {(transfer) => (
        <>
          <Heading
            title={visible(transfer.file)}
            trail={[
              ['Transfers', '/transfers'],
              [transfer.route, withQuery('/transfers', { route: transfer.route })],
            ]}
            badge={
              <span role="status" aria-label="Status">
                <Badge kind={transfer.status} />
              </span>
            }
            about={
              <>
                Transfer {id} · received <Time at={transfer.receivedAt} exact />
              </>
            }
          >
            <Actions transfer={transfer} onDone={details.reload} />
          </Heading>
          <StatusNotice transfer={transfer} />
          <div class="split top">
            <Results transfer={transfer} />
            <div class="stack">
              <Timeline transfer={transfer} />
              <Deliveries transfer={transfer} />
            </div>
          </div>
        </>
      )}
    </Loaded>
  );
}

/** Says why a transfer waits or has stopped, and what the operator most likely should do. */
function StatusNotice({
  transfer: { status, cause, reason, choices },
}: {
  transfer: TransferDetails;
}): JSX.Element | null {
  const mayOperate = useMay('operate');
  if (!reason) return null;
  const [likeliest] = status === 'held' || status === 'retrying' ? choices : [];
  return (
    <Notice tone={chooseTone(status)}>
      <strong>{sentence(reason)}</strong>
      {cause === 'bad-file' && (
        <p>Repair its records and retry it, or have the sender fix the whole file and discard this one.</p>
      )}
      {likeliest && cause !== 'bad-file' && (
        <p>
          {label(likeliest.action)}: {likeliest.effect}
        </p>
      )}
      {likeliest && !mayOperate && <p>That takes an operator or an admin.</p>}
    </Notice>
  );
}

function Results({ transfer }: { transfer: TransferDetails }): JSX.Element {
  const { result, findings, inputs, outputs, reports } = transfer;
  const inputNamed = (name: string) => inputs.findLast((file) => file.role === 'input' && file.name === name);
  const linkTo = ({ file, record }: Finding): string | undefined => {
    const input = inputNamed(file);
    return input && record !== null && !/\.(xlsx|xml)$/i.test(file)
      ? `/files/${input.id}/records/${record}`
      : undefined;
  };
  return (
    <div class="stack">
      <Totals transfer={transfer} />
      {result && findings.length > 0 && <Findings result={result} findings={findings} linkTo={linkTo} />}
      {transfer.status === 'held' && <Repairs key={transfer.updatedAt} transferId={transfer.id} />}
      {result && <Reconciliation result={result} findTagCount={({ file }) => inputNamed(file)?.tagCount} />}
      <Files title="Inputs" files={inputs} />
      <Files title="Outputs" files={outputs} />
      <Files title="Reports" files={reports} />
    </div>
  );
}
