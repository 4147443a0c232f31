import { loadConfig } from '../config/load.js';
import type { Counter } from '../engine/mapping/state-editor.js';
import { readMappingState } from '../gateway/transfers/mapping-state.js';
import { openCatalog } from './catalog.js';

export interface RouteCounter extends Counter {
  /** What `state correct` is to be given for it. */
  readonly mapping: string;
  readonly kind: string;
}

/** Every counter in the states that a home's routes keep, each once. */
export async function listCounters(home: string): Promise<RouteCounter[]> {
  const inUse = new Set(Object.values(loadConfig(home).config.routes).map(({ mapping }) => mapping));
  const mappings = await (await openCatalog(home)).mappings();
  const counters = new Map<string, RouteCounter>();
  for (const { id: mapping, state: name, stateEditors = [] } of mappings) {
    if (name === undefined || !inUse.has(mapping)) continue;
    for (const editor of stateEditors.filter((each) => each.counters)) {
      for (const counter of await readMappingState(home, name, (state) => editor.counters?.(state) ?? []))
        counters.set(`${name}/${counter.key}`, { ...counter, mapping, kind: editor.entryName });
    }
  }
  return [...counters.values()];
}
