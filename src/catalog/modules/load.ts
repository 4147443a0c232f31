import { createHash } from 'node:crypto';
import { register } from 'node:module';
import { z } from 'zod';
import type { Catalog } from '../catalog.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import type { HookData } from './hooks.js';
import type { ModuleSources } from './sources.js';

const LIBRARY = new URL('../../index.js', import.meta.url).href;

const isFunction = (value: unknown): boolean => typeof value === 'function';
const format = z.looseObject({ id: z.string(), records: z.array(z.unknown()) });
const columns = z.record(z.string(), z.looseObject({ kind: z.string() }));
const ends = <T extends z.ZodType>(table: T, words: string) =>
  z
    .record(z.string(), z.union([z.looseObject({ format }), table], `expected a format, or ${words}`))
    .refine((named) => Object.keys(named).length > 0, 'expected at least one');

const mappingShape = z.looseObject({
  title: z.string(),
  inputs: ends(z.looseObject({ columns }), 'columns'),
  outputs: ends(
    z.looseObject({ columns, kind: z.enum(['csv', 'xlsx', 'xml', 'jsonl']), datasetName: z.string() }),
    'columns, kind and datasetName',
  ),
  settings: z.instanceof(z.ZodType, { error: 'expected a z.strictObject' }),
  // The state's name becomes that of a file.
  state: z
    .string()
    .regex(/^\w[\w.-]*$/, 'expected a name of letters, digits and hyphens')
    .optional(),
  run: z
    .custom<object>(isFunction, 'expected a function')
    .refine(
      (run) => run.constructor.name !== 'AsyncFunction',
      'it must not be async: a run ends when it returns',
    ),
});

const registered = new Set<string>();

/** The mapping that a module exports by default, or that its default function makes from the home's formats. */
export async function loadModule(
  file: string,
  sources: ModuleSources,
  formats: Pick<Catalog, 'format'>,
): Promise<Mapping> {
  let made: unknown;
  try {
    const { default: exported } = (await import(registerSources(sources))) as { default?: unknown };
    made =
      typeof exported === 'function'
        ? await exported({ format: (id: string) => formats.format(id) })
        : exported;
  } catch (error) {
    throw new UsageError(
      `${file}${lineOf(error)} cannot be loaded: ${error instanceof Error ? error.message : String(error)}`,
    );
  }
  if (!(made instanceof Object))
    throw new UsageError(`${file} must have "export default defineMapping({ ... })"`);
  const issues = mappingShape.safeParse(made).error?.issues ?? [];
  if (issues.length > 0)
    throw new UsageError(
      issues.map(({ path, message }) => `${file}: ${path.join('.')}: ${message}`).join('\n'),
    );
  return made as Mapping;
}

/** Gives the URL to import. Node never loads a URL twice, so it holds a version that changes with the sources. */
function registerSources(sources: ModuleSources): string {
  const version = createHash('sha256').update(JSON.stringify(sources)).digest('hex').slice(0, 16);
  const versioned = Object.entries(sources).map(([url, source]) => [`${url}?v=${version}`, source] as const);
  if (!registered.has(version)) {
    const data: HookData = { library: LIBRARY, sources: Object.fromEntries(versioned) };
    register('./hooks.js', { parentURL: import.meta.url, data });
    registered.add(version);
  }
  return versioned[0]?.[0] ?? '';
}

function lineOf(error: unknown): string {
  const [, name, line] = /([^/]+)\?v=\w+:(\d+)/.exec(error instanceof Error ? (error.stack ?? '') : '') ?? [];
  return line ? ` (${name}, line ${line})` : '';
}
