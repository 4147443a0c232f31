import type { ComponentChildren, JSX } from 'preact';
import { useEffect, useId } from 'preact/hooks';
import type { Loading } from '../lib/hooks.js';
import { sentence } from '../lib/words.js';
import type { Tone } from './badge.js';
import { Icon, type IconName } from './icon.js';

interface Parent {
  children?: ComponentChildren;
}

interface HeadingProps extends Parent {
  title: string;
  badge?: ComponentChildren;
  about?: ComponentChildren;
  trail?: readonly (readonly [label: string, href: string])[];
}

/** A page's title. Its children are the page's actions. */
export function Heading({ title, badge, about, trail, children }: HeadingProps): JSX.Element {
  useEffect(() => {
    document.title = `${title} · Crossdock`;
  }, [title]);
  return (
    <div class="heading">
      <div>
        {trail && (
          <nav class="trail" aria-label="Breadcrumb">
            {trail.map(([text, href]) => (
              <a href={href}>{text}</a>
            ))}
          </nav>
        )}
        <div class="title">
          <h1>{title}</h1>
          {badge}
        </div>
        {about && <p class="muted">{about}</p>}
      </div>
      <div class="actions">{children}</div>
    </div>
  );
}

export function Card({
  title,
  aside,
  children,
}: Parent & { title: string; aside?: ComponentChildren }): JSX.Element {
  const id = useId();
  return (
    <section class="card" aria-labelledby={id}>
      <div class="card-head">
        <h2 id={id}>{title}</h2>
        {aside && <div class="muted">{aside}</div>}
      </div>
      {children}
    </section>
  );
}

export function Empty({ icon, title, children }: Parent & { icon: IconName; title: string }): JSX.Element {
  return (
    <div class="empty">
      <Icon name={icon} />
      <strong>{title}</strong>
      {children && <p class="muted">{children}</p>}
    </div>
  );
}

const NOTICE_ICONS: Record<Tone, IconName> = {
  good: 'good',
  bad: 'alert',
  warn: 'alert',
  info: 'info',
  plain: 'info',
};

export function Notice({ tone, children }: Parent & { tone: Tone }): JSX.Element {
  return (
    <div class={`notice ${tone}`} role={tone === 'bad' ? 'alert' : 'status'}>
      <Icon name={NOTICE_ICONS[tone]} />
      <div>{children}</div>
    </div>
  );
}

export function Failure({ message }: { message?: string }): JSX.Element | null {
  return message === undefined ? null : <Notice tone="bad">{sentence(message)}.</Notice>;
}

interface LoadedProps<T> {
  from: Loading<T>;
  /** The page's title while its data is loading, or has failed to load. */
  title?: string;
  children(data: T): ComponentChildren;
}

export function Loaded<T>({ from: { data, error }, title, children }: LoadedProps<T>): JSX.Element {
  if (data !== undefined) {
    return (
      <>
        <Failure message={error && `${error.message}, so this page may be out of date`} />
        {children(data)}
      </>
    );
  }
  return (
    <>
      {title && <Heading title={title} />}
      {error ? (
        <Failure message={error.message} />
      ) : (
        <div class="skeleton" role="status" aria-label="Loading" />
      )}
    </>
  );
}

export function Facts({ of }: { of: Record<string, ComponentChildren> }): JSX.Element {
  return (
    <dl class="facts">
      {Object.entries(of).map(
        ([term, value]) =>
          value && (
            <div key={term}>
              <dt>{term}</dt>
              <dd>{value}</dd>
            </div>
          ),
      )}
    </dl>
  );
}
