/** `#sdk/mapping`: what a built-in mapping needs beside `#sdk/format`. */
import type { Inputs, Outputs, Run } from '../engine/mapping/mapping.js';

export type { Catalog, ReturnedReports } from '../catalog/catalog.js';
export { parseDecimal } from '../common/values/money.js';
export { defineBuiltInMapping as defineMapping } from '../engine/fast/prefetch.js';
export { filtered, rejected, used } from '../engine/mapping/mapping.js';
export type {
  At,
  DemoFile,
  Input,
  Mapping,
  Outcome,
  Output,
  RecordIn,
  Run,
} from '../engine/mapping/mapping.js';
export { setting } from '../common/yaml/schemas.js';
export type {
  Author,
  Correction,
  State,
  StateChange,
  StateEditor,
  StateTable,
  StateView,
  TableToLoad,
} from '../engine/mapping/state-editor.js';
export { editCounters, editEntries } from '../engine/state/editors.js';
export { OpenItems, type OpenItemKind } from '../engine/state/open-items.js';
export type { Collection } from '../engine/state/store.js';

/** What a partner's rules need of a run, whichever mapping it belongs to. */
export type RunContext = Omit<Run<Inputs, Outputs, unknown>, 'inputs' | 'outputs' | 'settings'>;
