import { z } from 'zod';
import { setting } from '../../engine/mapping/settings.js';

/** The keys of the config by which a site adds formats and mappings, or replaces a built-in layout. */

const path = z.string().min(1, 'expected the path of a file');
const texts = z.preprocess((given) => (typeof given === 'string' ? [given] : given), z.array(z.string()));

export function isYaml(file: string): boolean {
  return /\.ya?ml$/i.test(file);
}

const formatEntry = z.preprocess(
  (given) => (typeof given === 'string' ? { [isYaml(given) ? 'layout' : 'copybook']: given } : given),
  z
    .strictObject({
      layout: path.optional(),
      copybook: path.optional(),
      select: texts.default([]),
      encoding: z.string().optional(),
      framing: z.string().optional(),
      names: z.record(z.string(), z.string()).optional(),
      without: texts.optional(),
      runDate: texts.optional(),
      builtInRules: setting.flag().optional(),
    })
    .refine(
      ({ layout, copybook }) => (layout === undefined) !== (copybook === undefined),
      'give either layout or copybook',
    ),
);

function byId<Entry extends z.ZodType>(entry: Entry) {
  return z
    .record(z.string().regex(/^[A-Za-z\d][\w.-]*$/), entry, {
      error: ({ code }) =>
        code === 'invalid_key' ? 'an id has only letters, digits, ".", "_" and "-"' : undefined,
    })
    .default({});
}

export const siteKeys = {
  formats: byId(formatEntry),
  mappings: byId(path.regex(/\.(ya?ml|m?js)$/i, 'expected the path of a .yaml file or of a .mjs module')),
};

export type FormatEntry = z.output<typeof formatEntry>;
