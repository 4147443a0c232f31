import { z } from 'zod';
import { defineMapping } from '#sdk/mapping';
import { demoDebtors } from '../crs/demo.js';
import { crsCash } from '../crs/formats/cash.js';
import { batchEditor, batchSettings, writeCashBatches } from '../crs/rules/cash-batches.js';
import {
  collectionSettings,
  collectionsInput,
  postCollections,
  UNPOSTED_COLLECTION,
} from './rules/posting.js';
import { TOP_STATE } from './rules/state.js';
import { demoCollections } from './samples.js';
import { topStateEditor } from './rules/state-editor.js';

export const topToCrs = defineMapping({
  id: 'top-to-crs',
  title: "TOP's offsets and reversals to CRS's cash file",
  inputs: { collections: collectionsInput },
  outputs: { cash: { format: crsCash } },
  settings: z.strictObject({ ...batchSettings(1, 499), ...collectionSettings }),
  state: TOP_STATE.crs,
  stateEditors: [topStateEditor, batchEditor],
  openItems: [UNPOSTED_COLLECTION],

  run(run) {
    writeCashBatches(run, (post) => postCollections(run, run.inputs.collections, post));
  },

  demo: {
    settings: {},
    files(random, now) {
      const debtors = demoDebtors(random, ({ certified }) => certified);
      return { collections: { name: 'TOP-COLLECTIONS.TXT', records: demoCollections(random, now, debtors) } };
    },
  },
});
