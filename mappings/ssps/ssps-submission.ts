import { z } from 'zod';
import { defineMapping, used } from '#sdk/mapping';
import { democ } from './formats/democ.js';
import { movec } from './formats/movec.js';
import { childKey, Roster } from './rules/roster.js';
import { sampleChildrenOn, sampleMovementsOn } from './samples.js';

/** The rules on a single row are the formats' own. The mapping gives each sheet its file, and compares the rows. */
export const sspsSubmission = defineMapping({
  id: 'ssps-submission',
  title: "An agency's workbook to the DEMOC and MOVEC files",
  inputs: {
    workbook: { format: democ },
    movec: { format: movec, optional: true, orSheetOf: 'workbook' },
  },
  outputs: { democ: { format: democ }, movec: { format: movec, omitEmpty: true } },
  settings: z.strictObject({}),

  run(run) {
    const roster = new Roster(run);
    run.inputs.workbook.each(
      (child, at) => {
        run.outputs.democ.write(child);
        roster.addChild(child, at);
        return used;
      },
      { person: childKey },
    );
    run.inputs.movec.each(
      (movement, at) => {
        run.outputs.movec.write(movement);
        roster.addMovement(movement, at);
        return used;
      },
      { person: childKey },
    );
  },

  demo: {
    settings: {},
    files: (random, now) => ({
      workbook: { name: 'DEMOC.txt', records: sampleChildrenOn(now)(random, 40) },
      movec: { name: 'MOVEC.txt', records: sampleMovementsOn(now)(random, 40) },
    }),
  },
});
