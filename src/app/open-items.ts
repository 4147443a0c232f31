/** Lists and dismisses the open items of mappings, for `crossdock state`. */
import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import { formatCents } from '../common/values/money.js';
import type { StateView } from '../engine/mapping/state-editor.js';
import {
  describeTotals,
  dismissItem,
  type OpenItem,
  type OpenItemKind,
  OpenItems,
  totalItems,
} from '../engine/state/open-items.js';
import { openCatalog } from './catalog.js';
import { changeState, checkLocation, readState, type Signature, type StateLocation } from './state.js';

/** One state, and the kinds of item to look for in it. */
export interface ItemKinds extends StateLocation {
  /** The mapping that names the state. Others may share it. */
  readonly mapping: string;
  readonly kinds: OpenItemKind[];
}

interface Wanted extends Omit<StateLocation, 'name'> {
  readonly mapping?: string;
  readonly kind?: string;
}

export async function findItemKinds({ home, folder, mapping, kind }: Wanted): Promise<ItemKinds[]> {
  checkLocation(home, folder);
  if (folder !== undefined && !existsSync(folder)) throw new UsageError(`there is no folder ${folder}`);
  const catalog = await openCatalog(home);
  const mappings = mapping === undefined ? await catalog.mappings() : [await catalog.mapping(mapping)];
  const states = new Map<string, ItemKinds>();
  for (const { id, state: name, openItems = [] } of mappings) {
    const wanted = openItems.filter((each) => kind === undefined || each.name === kind);
    if (name === undefined || wanted.length === 0) continue;
    const state = states.get(name) ?? { name, home, folder, mapping: id, kinds: [] };
    state.kinds.push(...wanted.filter((each) => !state.kinds.some((known) => known.name === each.name)));
    states.set(name, state);
  }
  if (kind !== undefined && states.size === 0) {
    const known = new Set(mappings.flatMap(({ openItems = [] }) => openItems.map(({ name }) => name)));
    throw new UsageError(
      `there is no kind of open item ${kind}; the kinds are: ${[...known].join(', ') || 'none'}`,
    );
  }
  // Opening a state in a folder would make it.
  return [...states.values()].filter(
    ({ name }) => folder === undefined || existsSync(join(folder, `${name}.db`)),
  );
}

export async function listOpenItems(states: readonly ItemKinds[], now: string): Promise<StateView> {
  const rows = [];
  const totals = [];
  for (const location of states) {
    for (const [kind, items] of await readItemsByKind(location, now)) {
      totals.push(totalItems(kind, items, now));
      for (const { amount, ...item } of items)
        rows.push({
          mapping: location.mapping,
          ...item,
          amount: amount === undefined ? null : formatCents(amount),
        });
    }
  }
  const found = totals.filter((each) => each !== undefined);
  const table = rows.map(({ mapping, kind, key, since, amount }) => [
    mapping,
    kind,
    key,
    since,
    amount ?? '',
  ]);
  return {
    json: { items: rows, totals: found },
    table: rows.length > 0 ? [['Mapping', 'Kind', 'Key', 'Since', 'Amount'], ...table] : [],
    notes: rows.length > 0 ? found.map((each) => `Open: ${describeTotals(each)}`) : ['No item is open.'],
  };
}

/** `states` are those found for one kind. Returns the line to print. */
export async function dismissOpenItem(
  states: readonly ItemKinds[],
  key: string,
  signature: Signature,
): Promise<string> {
  const matches = [];
  for (const location of states) {
    for (const [kind, items] of await readItemsByKind(location, signature.author.at))
      if (items.some((item) => item.key === key)) matches.push({ location, kind });
  }
  const notOpen = new UsageError('no such item is open; crossdock state items lists those that are');
  const [match, other] = matches;
  if (!match) throw notOpen;
  if (other)
    throw new UsageError(
      `${match.location.mapping} and ${other.location.mapping} both have such an item; pass --mapping`,
    );
  return changeState(match.location, signature, {
    description: `an open item of the kind ${match.kind.name} was dismissed`,
    apply(state, author) {
      const item = dismissItem(state, match.kind, key, author);
      if (!item) throw notOpen;
      return `Dismissed. It had been open since ${item.since}.`;
    },
  });
}

function readItemsByKind(location: ItemKinds, now: string): Promise<Map<OpenItemKind, OpenItem[]>> {
  return readState(location, (state) => {
    const items = new OpenItems(state, now);
    return new Map(location.kinds.map((kind) => [kind, [...items.list(kind)]]));
  });
}
