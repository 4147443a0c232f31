import { z } from 'zod';
import { defineMapping, used, type Outcome, type Output } from '#sdk/mapping';
import { democ } from './formats/democ.js';
import { movec } from './formats/movec.js';
import { sampleChildren, sampleMovements } from './samples.js';

const copyTo =
  <V>(output: Output<V>) =>
  (values: V): Outcome => {
    output.write(values);
    return used;
  };

/** All of the rules are the formats' own, so the mapping only gives each sheet its file. */
export const sspsSubmission = defineMapping({
  id: 'ssps-submission',
  title: "An agency's workbook to the DEMOC and MOVEC files",
  inputs: {
    workbook: { format: democ },
    movec: { format: movec, optional: true, orSheetOf: 'workbook' },
  },
  outputs: { democ: { format: democ }, movec: { format: movec, omitEmpty: true } },
  settings: z.strictObject({}),
  run({ inputs, outputs }) {
    inputs.workbook.each(copyTo(outputs.democ));
    inputs.movec.each(copyTo(outputs.movec));
  },
  demo: {
    settings: {},
    files: (random) => ({
      workbook: { name: 'DEMOC.txt', records: sampleChildren(random, 40) },
      movec: { name: 'MOVEC.txt', records: sampleMovements(random, 40) },
    }),
  },
});
