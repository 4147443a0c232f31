import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useLocation } from 'preact-iso/router';
import type { Permission } from '../../auth/permissions.js';
import { useVisit } from './lib/hooks.js';
import { AuditPage } from './pages/audit.js';
import { CheckPage } from './pages/check.js';
import { FormatPage, FormatsPage } from './pages/formats.js';
import { InspectorPage } from './pages/inspector/page.js';
import { OverviewPage } from './pages/overview/page.js';
import { PartnersPage } from './pages/partners.js';
import { StatesPage } from './pages/states.js';
import { TransferPage } from './pages/transfer/page.js';
import { TransfersPage } from './pages/transfers.js';
import { Account } from './parts/account.js';
import { Icon, type IconName } from './parts/icon.js';
import { Empty, Heading } from './parts/layout.js';

const SECTIONS: readonly { href: string; text: string; icon: IconName; needs?: Permission }[] = [
  { href: '/', text: 'Overview', icon: 'overview' },
  { href: '/transfers', text: 'Transfers', icon: 'transfers' },
  { href: '/check', text: 'Check a file', icon: 'check' },
  { href: '/formats', text: 'Formats', icon: 'formats' },
  { href: '/partners', text: 'Partners', icon: 'partners' },
  { href: '/state', text: 'State', icon: 'file', needs: 'edit-state' },
  { href: '/audit', text: 'Audit', icon: 'audit', needs: 'audit' },
];

const PAGES: readonly (readonly [RegExp, (...parts: string[]) => JSX.Element])[] = [
  [/^\/$/, () => <OverviewPage />],
  [/^\/transfers$/, () => <TransfersPage />],
  [/^\/transfers\/(\d+)$/, (id) => <TransferPage id={id} />],
  [/^\/files\/(\d+)\/records\/(\d+)$/, (id, record) => <InspectorPage id={id} record={record} />],
  [/^\/check$/, () => <CheckPage />],
  [/^\/formats$/, () => <FormatsPage />],
  [/^\/formats\/([^/]+)$/, (id) => <FormatPage id={id} />],
  [/^\/partners$/, () => <PartnersPage />],
  [/^\/state$/, () => <StatesPage />],
  [/^\/audit$/, () => <AuditPage />],
];

export function Shell({ onSignedOut }: { onSignedOut(): void }): JSX.Element {
  const { path } = useLocation();
  const { permissions } = useVisit();
  const main = useRef<HTMLElement>(null);
  // Stepping through a file's records does not count as a new page, so it moves neither the focus nor the scroll.
  const page = path.split('/').slice(0, 3).join('/');
  const opened = useRef(page);
  useEffect(() => {
    if (opened.current === page) return;
    opened.current = page;
    main.current?.focus({ preventScroll: true });
    scrollTo(0, 0);
  }, [page]);
  const section = `/${path.split('/')[1]}`.replace('/files', '/transfers');
  return (
    <div class="shell">
      <header class="sidebar">
        <a class="skip" href="#main">
          Skip to the content
        </a>
        <a class="brand" href="/">
          <img src="/icon.svg" alt="" /> Crossdock
        </a>
        <nav aria-label="Sections">
          {SECTIONS.filter(({ needs = 'view' }) => permissions.includes(needs)).map(
            ({ href, text, icon }) => (
              <a href={href} aria-current={href === section ? 'page' : undefined}>
                <Icon name={icon} /> {text}
              </a>
            ),
          )}
        </nav>
        <Account onSignedOut={onSignedOut} />
      </header>
      <main id="main" ref={main} tabIndex={-1}>
        <div class="page" key={page}>
          {pageAt(path)}
        </div>
      </main>
    </div>
  );
}

function pageAt(path: string): JSX.Element {
  for (const [pattern, page] of PAGES) {
    const match = pattern.exec(path);
    if (match) return page(...match.slice(1));
  }
  return (
    <>
      <Heading title="Not found" />
      <div class="card">
        <Empty icon="search" title="There is no such page">
          <a href="/">Go to the overview</a>
        </Empty>
      </div>
    </>
  );
}
