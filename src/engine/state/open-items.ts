import { formatCents } from '../../common/values/money.js';
import { plural } from '../../common/values/text.js';
import type { Author, State } from '../mapping/state-editor.js';
import type { Collection } from './store.js';

/** Something that is owed to a person and has not been done. It stays until it is done, or someone dismisses it. */
export interface OpenItem {
  readonly kind: string;
  /** Names it among the items of its kind. It is personal data. */
  readonly key: string;
  /** Wall time, or a day. */
  readonly since: string;
  /** In cents. */
  readonly amount?: bigint;
}

export interface OpenItemKind {
  /** In lower case with hyphens, since staff type it. */
  readonly name: string;
  /** What the items are, in the plural, such as `children whose rows were rejected`. */
  readonly title: string;
  readonly alertAfterHours: number;
  /** For items that a collection of the mapping's own holds already. They are read there, and never opened or closed. */
  readonly keptIn?: {
    readonly collection: string;
    toItems(key: string, value: never): Iterable<Omit<OpenItem, 'kind'>>;
    /** Removes the item that has this key. */
    dismiss(state: State, key: string): void;
  };
}

/** The items of one kind, without personal data. */
export interface OpenItemTotals {
  readonly kind: string;
  readonly title: string;
  readonly count: number;
  /** In dollars, if any of them has an amount. */
  readonly amount?: string;
  readonly oldestHours: number;
}

type Details = Pick<OpenItem, 'since' | 'amount'>;
type Entries = Iterable<readonly [key: string, value: unknown]>;

const HOUR_MS = 3_600_000;
const DISMISSALS = 'open-items-dismissed';

/** The open items in a mapping's state. They are committed with the rest of it. */
export class OpenItems {
  constructor(
    private readonly state: State,
    private readonly now: string,
  ) {}

  /** An item that is open already keeps its `since`, and takes the amount if one is given. */
  open(kind: OpenItemKind, key: string, { since = this.now, amount }: Partial<Details> = {}): void {
    const items = this.stored(kind);
    const known = items.get(key);
    if (!known) items.set(key, { since, amount });
    else if (amount !== undefined && amount !== known.amount) items.set(key, { ...known, amount });
  }

  close(kind: OpenItemKind, key: string): void {
    const items = this.stored(kind);
    if (items.get(key)) items.delete(key);
  }

  get(kind: OpenItemKind, key: string): OpenItem | undefined {
    if (!kind.keptIn) {
      const details = this.stored(kind).get(key);
      return details && { kind: kind.name, key, ...details };
    }
    for (const item of this.list(kind, key)) if (item.key === key) return item;
    return undefined;
  }

  *list(kind: OpenItemKind, prefix = ''): Iterable<OpenItem> {
    const entries = this.state.collection(nameCollection(kind)).entries(kind.keptIn ? '' : prefix);
    for (const item of readItems(kind, entries)) if (item.key.startsWith(prefix)) yield item;
  }

  private stored(kind: OpenItemKind): Collection<Details> {
    if (kind.keptIn) throw new Error(`the open items ${kind.name} are kept in ${kind.keptIn.collection}`);
    return this.state.collection(nameCollection(kind));
  }
}

/** The collection of the state from which the items of a kind are read. */
export function nameCollection({ name, keptIn }: OpenItemKind): string {
  return keptIn?.collection ?? `open-items/${name}`;
}

/** The items that the entries of that collection stand for. */
export function* readItems(kind: OpenItemKind, entries: Entries): Iterable<OpenItem> {
  for (const [key, value] of entries) {
    const items = kind.keptIn?.toItems(key, value as never) ?? [{ key, ...(value as Details) }];
    for (const item of items) yield { kind: kind.name, ...item };
  }
}

/** Closes an item on a person's word, which the state keeps. Returns the item, or `undefined` if none is open. */
export function dismissItem(
  state: State,
  kind: OpenItemKind,
  key: string,
  author: Author,
): OpenItem | undefined {
  const items = new OpenItems(state, author.at);
  const item = items.get(kind, key);
  if (!item) return undefined;
  if (kind.keptIn) kind.keptIn.dismiss(state, key);
  else items.close(kind, key);
  state.collection(DISMISSALS).set(`${kind.name}/${key}/${author.at}`, { ...item, ...author });
  return item;
}

function hoursOpen({ since }: OpenItem, now: string): number {
  const start = since.includes('T') ? since : `${since}T00:00:00`;
  return Math.max(0, Math.floor((Date.parse(`${now}Z`) - Date.parse(`${start}Z`)) / HOUR_MS));
}

/** Adds up the items that have been open for at least `hours`. Returns `undefined` if there is none. */
export function totalItems(
  { name, title }: OpenItemKind,
  items: Iterable<OpenItem>,
  now: string,
  hours = 0,
): OpenItemTotals | undefined {
  let count = 0;
  let oldestHours = 0;
  let cents: bigint | undefined;
  for (const item of items) {
    const age = hoursOpen(item, now);
    if (age < hours) continue;
    count += 1;
    if (age > oldestHours) oldestHours = age;
    if (item.amount !== undefined) cents = (cents ?? 0n) + item.amount;
  }
  if (count === 0) return undefined;
  return {
    kind: name,
    title,
    count,
    oldestHours,
    ...(cents !== undefined && { amount: formatCents(cents) }),
  };
}

export function describeTotals({ title, count, amount, oldestHours }: OpenItemTotals): string {
  const age = oldestHours < 48 ? plural(oldestHours, 'hour') : plural(Math.floor(oldestHours / 24), 'day');
  return `${title}: ${count}${amount === undefined ? '' : `, for ${amount}`}; the oldest has been open for ${age}`;
}
