import type { JSX } from 'preact';
import type { Partner, Partners } from '../../shapes/reference.js';
import { withQuery } from '../lib/api.js';
import { useData } from '../lib/hooks.js';
import { plural, visible } from '../lib/words.js';
import { Card, Empty, Heading, Loaded } from '../parts/layout.js';
import { usePauseColumn } from '../parts/pause.js';
import { Table, type Column } from '../parts/table.js';
import { Time } from '../parts/time.js';

const FILES_LISTED = 3;

function Name({ name, routes }: { name: string; routes: readonly string[] }): JSX.Element {
  return (
    <>
      <a href={withQuery('/transfers', { partner: name })}>{name}</a>
      <small title={routes.join(', ')}>
        {routes.length === 1 ? routes[0] : plural(routes.length, 'route')}
      </small>
    </>
  );
}

const PARTNER_COLUMNS: readonly Column<Partner>[] = [
  { heading: 'Partner', kind: 'lead', cell: Name },
  { heading: 'Signs in with', kind: 'wide', cell: (partner) => <Credentials partner={partner} /> },
  { heading: 'Last sign-in', cell: (partner) => <LastVisit partner={partner} /> },
  { heading: 'Files waiting', kind: 'wide', cell: (partner) => <Waiting partner={partner} /> },
];

const REMOTE_COLUMNS: readonly Column<Partners['remotes'][number]>[] = [
  { heading: 'Remote', kind: 'lead', cell: Name },
  { heading: 'Address', cell: ({ address }) => address },
  {
    heading: 'Pinned host key',
    kind: 'wide',
    cell: ({ fingerprints }) => fingerprints.map((each) => <code class="hash line">{each}</code>),
  },
];

export function PartnersPage(): JSX.Element {
  const pauseColumn = usePauseColumn('partner');
  return (
    <>
      <Heading title="Partners" about="Who exchanges files with this gateway, and with which keys." />
      <Loaded from={useData<Partners>('/partners', 5000)}>
        {({ hostKey, partners, remotes }) => (
          <>
            <Card
              title="Who signs in here"
              aside={
                hostKey && (
                  <>
                    Our host key <code class="hash">{hostKey}</code>
                  </>
                )
              }
            >
              {partners.length > 0 ? (
                <Table
                  label="Partners"
                  columns={[...PARTNER_COLUMNS, pauseColumn]}
                  rows={partners}
                  rowKey={({ name }) => name}
                />
              ) : (
                <Empty icon="partners" title="No partners yet">
                  Add one with <code>crossdock partner add</code>.
                </Empty>
              )}
            </Card>
            {remotes.length > 0 && (
              <Card title="Where the gateway signs in">
                <Table label="Remotes" columns={[...REMOTE_COLUMNS, pauseColumn]} rows={remotes} />
              </Card>
            )}
          </>
        )}
      </Loaded>
    </>
  );
}

function Credentials({ partner: { keys, hasPassword, allow } }: { partner: Partner }): JSX.Element {
  if (keys.length === 0 && !hasPassword) return <span class="alarming">No key or password yet</span>;
  const ways = [...new Set(keys.map(({ type }) => type)), ...(hasPassword ? ['a password'] : [])];
  return (
    <>
      {keys.map(({ fingerprint }) => (
        <code class="hash line">{fingerprint}</code>
      ))}
      <small>
        {ways.join(' or ')}, from {allow.join(', ') || 'any address'}
      </small>
    </>
  );
}

function LastVisit({ partner: { lastSignIn, lastRefusal } }: { partner: Partner }): JSX.Element {
  return (
    <>
      {lastSignIn ? <Time at={lastSignIn.at} /> : <span class="muted">Never</span>}
      {lastSignIn && <small>from {lastSignIn.address}</small>}
      {lastRefusal && lastRefusal.at > (lastSignIn?.at ?? '') && (
        <small class="alarming">
          Refused <Time at={lastRefusal.at} />: {lastRefusal.detail}
        </small>
      )}
    </>
  );
}

function Waiting({ partner: { name, waiting, moreWaiting } }: { partner: Partner }): JSX.Element {
  if (waiting.length === 0) return <span class="muted">None</span>;
  const rest = waiting.length - FILES_LISTED;
  return (
    <>
      {waiting.slice(0, FILES_LISTED).map((file) => (
        <a class="quiet line" href={`/transfers/${file.transferId}`}>
          {visible(file.name ?? '')}
        </a>
      ))}
      {rest > 0 && (
        <a class="line" href={withQuery('/transfers', { partner: name, status: 'delivered' })}>
          and {moreWaiting ? 'many' : rest} more
        </a>
      )}
    </>
  );
}
