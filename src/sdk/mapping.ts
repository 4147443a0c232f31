/** `#sdk/mapping`: what a built-in mapping needs beside `#sdk/format`. */
export type { Catalog, ReturnedReports } from '../catalog/catalog.js';
export { parseDecimal } from '../common/values/money.js';
export { defineMapping, filtered, rejected, used } from '../engine/mapping/mapping.js';
export type {
  At,
  DemoFile,
  Input,
  Inputs,
  Mapping,
  Outcome,
  Output,
  Outputs,
  RecordIn,
  Run,
} from '../engine/mapping/mapping.js';
export { setting } from '../common/yaml/schemas.js';
export type {
  Author,
  State,
  StateChange,
  StateEditor,
  StateTable,
  StateView,
  TableToLoad,
} from '../engine/mapping/state-editor.js';
export type { Collection } from '../engine/state/store.js';
