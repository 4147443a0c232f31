import { z } from 'zod';
import { setting, textList } from '../../common/yaml/schemas.js';

// The config keys that add custom formats and mappings, or override a built-in layout.

const path = z.string().min(1, 'expected the path of a file');

export function isYaml(file: string): boolean {
  return /\.ya?ml$/i.test(file);
}

const formatEntry = z.preprocess(
  (given) => (typeof given === 'string' ? { [isYaml(given) ? 'layout' : 'copybook']: given } : given),
  z
    .strictObject({
      layout: path.optional(),
      copybook: path.optional(),
      select: textList.default([]),
      encoding: z.string().optional(),
      framing: z.string().optional(),
      names: z.record(z.string(), z.string()).optional(),
      without: textList.optional(),
      runDate: textList.optional(),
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

export const customKeys = {
  formats: byId(formatEntry),
  mappings: byId(path.regex(/\.(ya?ml|m?js)$/i, 'expected the path of a .yaml file or of a .mjs module')),
};

export const customEntriesSchema = z.object(customKeys);

export type CustomEntries = z.output<typeof customEntriesSchema>;
export type FormatEntry = z.output<typeof formatEntry>;
