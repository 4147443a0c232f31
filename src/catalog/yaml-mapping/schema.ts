import { z } from 'zod';
import { datePattern, setting, shortFor, textList } from '../../common/yaml/schemas.js';

// The shape of a mapping in YAML. Every scalar arrives as text, so a code such as `01` keeps its zero.

const text = z.string().optional();
const flag = setting.flag().optional();

function notEmpty<T extends z.ZodType>(entry: T) {
  return z
    .record(z.string(), entry)
    .refine((entries) => Object.keys(entries).length > 0, 'it must not be empty');
}

const column = shortFor(
  'type',
  z.strictObject({
    type: z.enum(['text', 'identifier', 'money', 'number', 'date']).default('text'),
    digits: setting.count().optional(),
    decimals: setting.count().pipe(z.number().max(18)).optional(),
    required: flag,
    optional: flag,
    headings: textList.optional(),
  }),
);

const side = { format: text, record: text, columns: notEmpty(column).optional(), amount: text };

const condition = notEmpty(
  shortFor(
    'oneOf',
    z.strictObject({ oneOf: textList.optional(), not: textList.optional(), min: text, max: text }),
  ),
);

const rule = z.strictObject({
  filter: text,
  reject: text,
  code: text,
  field: text,
  when: condition.optional(),
  unless: condition.optional(),
});

const field = shortFor(
  'from',
  z.strictObject({
    from: text,
    constant: text,
    setting: text,
    now: flag,
    lookup: text,
    otherwise: text,
    readAs: datePattern.optional(),
    writeAs: datePattern.optional(),
    centuryStart: setting.count().pipe(z.number().min(1000).max(9900)).optional(),
  }),
);

export const mappingSchema = z.strictObject({
  title: text,
  from: shortFor('format', z.strictObject({ ...side, sheet: text })),
  to: shortFor(
    'format',
    z.strictObject({
      ...side,
      kind: z.enum(['csv', 'xlsx', 'xml', 'jsonl']).optional(),
      datasetName: text,
      movesMoney: flag,
    }),
  ),
  onError: z.enum(['hold', 'skip', 'always-hold']).optional(),
  settings: z.record(z.string().regex(/^[A-Za-z]\w*$/), z.strictObject({ default: text })).default({}),
  lookups: z.record(z.string(), notEmpty(z.string())).default({}),
  rules: z.array(rule).default([]),
  fields: notEmpty(field),
  /** The fields of the output's headers and trailers, by record. */
  records: z.record(z.string(), z.record(z.string(), field)).default({}),
});

export type YamlMapping = z.output<typeof mappingSchema>;
export type YamlColumn = z.output<typeof column>;
export type YamlCondition = z.output<typeof condition>;
export type YamlRule = z.output<typeof rule>;
export type YamlField = z.output<typeof field>;
