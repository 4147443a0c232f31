import { z } from 'zod';
import { setting } from '../common/yaml/schemas.js';
import { expectSchema } from './alerts.js';
import { connectDirectSchema } from './connect-direct.js';
import { isOneEndpoint, tagEndpoint } from './endpoint.js';
import { destinationPgpSchema, sourcePgpSchema } from './pgp.js';
import { retentionSchema, duration, oneOrMore, someText, timeOfDay, timeZone, weekday } from './values.js';

const endpointKeys = { folder: someText.optional(), remote: someText.optional(), path: someText.optional() };
const physicalFormatKeys = { encoding: someText.optional(), framing: someText.optional() };

const DEFAULT_STABLE_MS = 10_000;
const ENDPOINT_RULE = 'give either folder, or remote with path';

const pattern = someText.regex(/^[^/]*$/, 'a pattern is for names within the folder, so it has no "/"');

const percent = z
  .string()
  .regex(/^\d{1,6}(\.\d\d?)?$/, 'expected a percentage such as 20 or 2.5')
  .transform(Number);

const TAG_WORDS = {
  required: 'required',
  optional: 'optional',
  none: 'none',
  true: 'required',
  false: 'none',
} as const;

const sourceSchema = z
  .strictObject({
    ...endpointKeys,
    ...physicalFormatKeys,
    match: z
      .union([pattern, z.record(z.string(), pattern)], {
        error: 'expected a pattern such as "*.TXT", or one for each input',
      })
      .default('*'),
    optional: oneOrMore(someText).default([]),
    within: duration.prefault('12h'),
    tag: z
      .enum(['required', 'optional', 'none', 'true', 'false'], {
        error: 'expected required, optional or none',
      })
      .transform((word) => TAG_WORDS[word])
      .default('optional'),
    recordLength: setting.count().optional(),
    stableFor: duration.optional(),
    stillFor: duration.optional().meta({ description: 'Another name for stableFor' }),
    every: duration.refine((ms) => ms >= 100, 'expected 100ms or more').optional(),
    after: z.enum(['delete', 'move', 'remember']).default('delete'),
    moveTo: someText.optional(),
    pgp: sourcePgpSchema.optional(),
  })
  .refine(isOneEndpoint, ENDPOINT_RULE)
  .refine(({ after, moveTo }) => (after === 'move') === (moveTo !== undefined), {
    message: '"after: move" and moveTo go together',
  })
  .refine(({ stableFor, stillFor }) => stableFor === undefined || stillFor === undefined, {
    path: ['stillFor'],
    message: 'this is another name for stableFor; give only one of them',
  })
  .transform(({ stillFor, stableFor = stillFor ?? DEFAULT_STABLE_MS, ...source }) =>
    tagEndpoint({ ...source, stableFor }),
  );

const destinationSchema = z
  .strictObject({
    ...endpointKeys,
    ...physicalFormatKeys,
    output: someText.optional(),
    reports: setting.flag().default(false),
    name: someText.optional(),
    tag: setting.flag().default(false),
    overwrite: setting.flag().default(false),
    pgp: destinationPgpSchema.optional(),
    connectDirect: connectDirectSchema.optional(),
  })
  .refine(isOneEndpoint, ENDPOINT_RULE)
  .transform(tagEndpoint);

const collateSchema = z.strictObject({
  at: oneOrMore(timeOfDay),
  days: oneOrMore(weekday).optional(),
  timeZone: timeZone.optional(),
  whenEmpty: z.enum(['send', 'skip']).default('skip'),
});

const holdIfSchema = z
  .strictObject({
    amountOver: setting.money().optional(),
    amountChangePercent: percent.optional(),
    recordsChangePercent: percent.optional(),
  })
  .refine(
    (limits) => Object.keys(limits).length > 0,
    'give amountOver, amountChangePercent or recordsChangePercent',
  );

export const routeSchema = z
  .strictObject({
    from: sourceSchema,
    mapping: someText.optional(),
    format: someText.optional(),
    answers: someText.optional(),
    settings: z.record(z.string(), z.unknown()).default({}),
    onError: z.enum(['hold', 'skip']).optional(),
    duplicates: z.enum(['refuse', 'allow']).default('refuse'),
    holdIf: holdIfSchema.optional(),
    approval: z.enum(['required', 'none']).default('none'),
    layoutConfirmed: setting.flag().default(false),
    collate: collateSchema.optional(),
    to: oneOrMore(destinationSchema),
    expect: expectSchema.optional(),
    alertAfter: z.record(z.string(), duration).optional(),
    retention: retentionSchema.optional(),
  })
  .refine(({ mapping, format }) => !(mapping && format), 'give mapping or format, not both')
  .refine(
    ({ mapping, format, answers }) => !(answers && (mapping ?? format)),
    'a route with answers has no mapping or format',
  );

export type RouteConfig = z.output<typeof routeSchema>;
export type SourceConfig = z.output<typeof sourceSchema>;
export type DestinationConfig = z.output<typeof destinationSchema>;
