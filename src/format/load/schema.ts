import { z } from 'zod';
import type { Item } from '../../record/layout/layout.js';
import { datePattern, setting, shortFor, textList } from '../../common/yaml/schemas.js';

// The shape of a layout in YAML. Every scalar arrives as text, so a code such as `01` keeps its zero.

const flag = setting.flag().optional();
const count = setting.count();
const text = z.string().optional();
const name = z
  .string()
  .regex(/^[\p{L}\d][\p{L}\d #$@_-]*$/u, 'expected a name of letters, digits, hyphens and underscores');

/** The keys that state a test, either on a field or in one of its `rules`. */
const tests = {
  required: flag,
  oneOf: textList.optional(),
  codes: text,
  min: text,
  max: text,
  characters: text,
  pattern: text,
  called: text,
  leftJustified: flag,
  date: datePattern.optional(),
  orZeros: flag,
  ssn: flag,
};

const rule = z.strictObject({ ...tests, severity: z.enum(['error', 'warning']).optional(), code: text });

const clauses = z.strictObject({
  name,
  picture: text,
  width: count.optional(),
  digits: count.optional(),
  constant: text,
  usage: z.enum(['display', 'binary', 'native-binary', 'packed', 'float', 'double']).optional(),
  sign: z
    .strictObject({ position: z.enum(['leading', 'trailing']), separate: setting.flag().default(false) })
    .optional(),
  justified: flag,
  blankWhenZero: flag,
  sync: flag,
  floatFormat: z.enum(['ibm', 'ieee']).optional(),
  littleEndian: flag,
  looseNumber: flag,
  slack: flag,
  zeroFilledTo: count.optional(),
  occurs: shortFor(
    'max',
    z.strictObject({ min: count.optional(), max: count, dependingOn: text }),
  ).optional(),
  redefines: text,
  identifier: flag,
  initial: text,
  personal: flag,
  headings: textList.optional(),
  description: text,
  ...tests,
  rules: z.array(rule).optional(),
  // An export writes every key of an `Item`, so the compiler checks that each can be loaded back.
} satisfies Record<Exclude<keyof Item, 'items'>, z.ZodType> & Record<string, z.ZodType>);

export type YamlField = z.output<typeof clauses> & { readonly fields?: YamlField[] };

const field: z.ZodType<YamlField> = z.strictObject({
  ...clauses.shape,
  get fields() {
    return z.array(field).optional();
  },
});

const record = z.strictObject({
  name: z.string().min(1, 'it must not be empty'),
  from: text,
  role: z.enum(['detail', 'header', 'trailer', 'marker']).default('detail'),
  when: z
    .strictObject({
      field: text,
      oneOf: textList.optional(),
      position: z.enum(['first', 'last']).optional(),
      length: count.optional(),
    })
    .optional(),
  length: count.optional(),
  repeats: flag,
  optional: flag,
  ignored: text,
  shortest: count.optional(),
  trimmed: flag,
  toleratesPadding: flag,
  unique: textList.optional(),
  fields: z.array(field).optional(),
});

const control = z.strictObject({
  record: z.string(),
  field: z.string(),
  of: textList.optional(),
  sum: text,
  where: z.strictObject({ field: z.string(), oneOf: textList }).optional(),
  unsigned: flag,
});

export const layoutSchema = z.strictObject({
  id: z
    .string()
    .regex(/^\w[\w.-]*$/, 'expected an id such as county.checks')
    .optional(),
  title: text,
  source: text,
  provenance: z.enum(['published', 'derived', 'provisional']).default('provisional'),
  assumptions: textList.optional(),
  basedOn: text,
  copybook: text,
  floatFormat: z.enum(['ibm', 'ieee']).optional(),
  littleEndian: flag,
  looseNumbers: flag,
  encoding: text,
  framing: text,
  fixedLength: count.optional(),
  refusesEbcdic: text,
  datasetName: text,
  sheet: text,
  amount: text,
  replacesList: flag,
  movesMoney: flag,
  whenEmpty: text,
  /** A list of codes, or each code with its meaning. */
  codeLists: z
    .record(
      z.string(),
      z.preprocess(
        (given) => (given instanceof Object && !Array.isArray(given) ? Object.keys(given) : given),
        textList,
      ),
    )
    .default({}),
  records: z.array(record).min(1, 'the list must not be empty').optional(),
  controls: z.array(control).default([]),
});

export type YamlLayout = z.output<typeof layoutSchema>;
export type YamlRecord = z.output<typeof record>;
export type YamlRule = z.output<typeof rule>;
export type YamlControl = z.output<typeof control>;
