import { z } from 'zod';

// Every value here goes into JCL, so each must have the shape that z/OS allows. None can then end a line or a field.

const QUALIFIER = '[A-Z@#$][A-Z0-9@#$-]{0,7}';
const DATASET = new RegExp(`^(?=.{1,44}$)${QUALIFIER}(\\.${QUALIFIER})*$`);

export const DATASET_RULE =
  'a dataset name has at most 44 characters, in parts of 1 to 8 capitals and digits that start with a letter';

export function isDatasetName(name: string): boolean {
  return DATASET.test(name);
}

const dataset = z.string().regex(DATASET, DATASET_RULE);
const name = z
  .string()
  .regex(/^[A-Z@#$][A-Z0-9@#$]{0,7}$/, 'expected 1 to 8 capitals and digits, starting with a letter');
const node = z
  .string()
  .regex(
    /^[A-Z0-9@#$]([A-Z0-9@#$._-]{0,14}[A-Z0-9@#$])?$/,
    "expected a node's name of up to 16 characters, such as NDM.STATE",
  );
const jobClass = z.string().regex(/^[A-Z0-9]$/, 'expected one capital or digit');

/** The defaults are those of the sample job in ACF's Technical Bulletin 6. */
export const connectDirectSchema = z.strictObject({
  process: name,
  pnode: node,
  snode: node.default('NIH.NDM'),
  snodeId: name.optional(),
  notify: name.optional(),
  dataset: dataset.optional(),
  unit: name.default('FILE'),
  job: z
    .strictObject({
      name: name.optional(),
      account: z
        .string()
        .regex(/^(?=.{1,30}$)[A-Z0-9@#$]+(,[A-Z0-9@#$]*)*$/, 'expected up to 30 capitals, digits and commas')
        .optional(),
      class: jobClass.optional(),
      messageClass: jobClass.optional(),
    })
    .default({}),
  libraries: z
    .strictObject({
      load: dataset.default('SYS3.NDM.COMMON.LOADLIB'),
      netmap: dataset.default('SYS3.NDM.COMMON.NETMAP'),
      process: dataset.default('SYS3.NDM.COMMON.PROCESS.LIB'),
      messages: dataset.default('SYS3.NDM.COMMON.MSG'),
    })
    .prefault({}),
});

export type ConnectDirect = z.output<typeof connectDirectSchema>;
