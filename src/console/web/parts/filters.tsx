import type { JSX } from 'preact';
import { useEffect, useRef } from 'preact/hooks';
import { useLocation } from 'preact-iso/router';
import { withQuery } from '../lib/api.js';
import { Icon } from './icon.js';

/** Filters live in the address, so that a view can be bookmarked, sent to a colleague and gone back to. */

const TYPING_MS = 250;
export const PAGE_ROWS = 50;

export function useFilters(names: readonly string[]): Record<string, string | undefined> {
  const { query } = useLocation();
  return Object.fromEntries(names.map((name) => [name, query[name]]));
}

function useFilter(name: string): [value: string, set: (value: string, replace?: boolean) => void] {
  const { path, query, route } = useLocation();
  const set = (value: string, replace = false): void => {
    const present = Object.fromEntries(new URLSearchParams(location.search));
    route(withQuery(path, { ...present, after: undefined, [name]: value }), replace);
  };
  return [query[name] ?? '', set];
}

interface FilterProps {
  name: string;
  label: string;
}

export function Choose(
  props: FilterProps & { options: readonly string[]; word?(option: string): string },
): JSX.Element {
  const { name, label, options, word = String } = props;
  const [value, set] = useFilter(name);
  return (
    <label class="field">
      <span>{label}</span>
      <select value={value} onChange={(event) => set(event.currentTarget.value)}>
        <option value="">All</option>
        {[...new Set([...options, value])].filter(Boolean).map((option) => (
          <option value={option}>{word(option)}</option>
        ))}
      </select>
    </label>
  );
}

export function Enter({
  name,
  label,
  type,
  hint,
}: FilterProps & { type: 'search' | 'date'; hint?: string }): JSX.Element {
  const [value, set] = useFilter(name);
  const input = useRef<HTMLInputElement>(null);
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  useEffect(() => () => clearTimeout(timer.current), []);
  // Not bound to `value`, or a refresh of the page would undo what is being typed.
  useEffect(() => {
    if (input.current && input.current.value !== value && timer.current === undefined)
      input.current.value = value;
  }, [value]);
  const onInput = (): void => {
    clearTimeout(timer.current);
    timer.current = setTimeout(() => {
      timer.current = undefined;
      set(input.current?.value ?? '', true);
    }, TYPING_MS);
  };
  return (
    <label class={`field ${type}`}>
      <span>{label}</span>
      <input ref={input} type={type as 'search'} placeholder={hint} maxLength={200} onInput={onInput} />
    </label>
  );
}

/** Ask for one row more than a page holds: that extra row shows whether there is a next page. */
export function Pager({ rows }: { rows: readonly { id: number }[] }): JSX.Element | null {
  const { path, query } = useLocation();
  const after = rows.length > PAGE_ROWS ? rows[PAGE_ROWS - 1]?.id : undefined;
  if (!after && !query.after) return null;
  return (
    <nav class="card-foot" aria-label="Pages" onClick={() => scrollTo(0, 0)}>
      {query.after && (
        <a class="button" href={withQuery(path, { ...query, after: undefined })}>
          <Icon name="first" /> Newest
        </a>
      )}
      {after && (
        <a class="button" href={withQuery(path, { ...query, after })}>
          Older <Icon name="next" />
        </a>
      )}
    </nav>
  );
}
