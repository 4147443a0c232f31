import { z } from 'zod';
import { defineMapping } from '#sdk/mapping';
import { batchSettings, writeCashBatches } from '../claims/cash-batches.js';
import { demoCollections } from '../claims/demo.js';
import { crsCash } from '../crs/cash.js';
import { collectionsInput, postCollections } from './rules/posting.js';
import { TOP_STATE } from './rules/state.js';

export const topToCrs = defineMapping({
  id: 'top-to-crs',
  title: "TOP's offsets and reversals to CRS's cash file",
  inputs: { collections: collectionsInput },
  outputs: { cash: { format: crsCash } },
  settings: z.strictObject(batchSettings(1, 499)),
  state: TOP_STATE.crs,

  run(run) {
    writeCashBatches(run, (post) => postCollections(run, run.inputs.collections, post));
  },

  demo: { settings: {}, files: (random, now) => ({ collections: demoCollections(random, now) }) },
});
