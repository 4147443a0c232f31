/** `#sdk/mapping`: what a built-in mapping needs beside `#sdk/format`. */
export type { Catalog } from '../catalog/catalog.js';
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
export type { Collection, Store } from '../engine/state/store.js';
