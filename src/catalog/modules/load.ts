import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { register } from 'node:module';
import { basename } from 'node:path';
import { fileURLToPath } from 'node:url';
import { z } from 'zod';
import type { Catalog } from '../catalog.js';
import { LayoutError, UsageError } from '../../common/errors/errors.js';
import {
  describeLocation,
  locateInModule,
  maskedMessage,
  thrownInModule,
} from '../../common/errors/thrown.js';
import { Problems } from '../../common/yaml/problems.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import type { HookData } from './hooks.js';
import type { ModuleSources } from '../registry/files.js';

const LIBRARY = new URL('../../index.js', import.meta.url).href;

const isFunction = (value: unknown): boolean => typeof value === 'function';
const format = z.looseObject({ id: z.string(), records: z.array(z.unknown()) });
const columns = z.record(z.string(), z.looseObject({ kind: z.string() }));
const inputsOrOutputs = <T extends z.ZodType>(table: T, words: string) =>
  z
    .record(z.string(), z.union([z.looseObject({ format }), table], `expected a format, or ${words}`))
    .refine((named) => Object.keys(named).length > 0, 'expected at least one');

const mappingShape = z.looseObject({
  title: z.string(),
  inputs: inputsOrOutputs(z.looseObject({ columns }), 'columns'),
  outputs: inputsOrOutputs(
    z.looseObject({ columns, kind: z.enum(['csv', 'xlsx', 'xml', 'jsonl']), datasetName: z.string() }),
    'columns, kind and datasetName',
  ),
  settings: z.instanceof(z.ZodType, { error: 'expected a z.strictObject' }),
  // The name of the state is used as a file name.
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

/** Loads a module whose default export is a mapping, or a function that makes one from the home's formats. */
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
  } catch (thrown) {
    const error = thrownInModule(thrown, file);
    const location = (error instanceof SyntaxError && findSyntaxError(sources)) || locateInModule(error);
    const at = location === file ? '' : ` (${location})`;
    throw new UsageError(`${file}${at} cannot be loaded: ${error.message}`);
  }
  if (!(made instanceof Object))
    throw new UsageError(`${file} must have "export default defineMapping({ ... })"`);
  const problems = new Problems();
  problems.validate(mappingShape, made);
  const lines = problems.found.map(({ path, message }) => `${file}: ${path.join('.')}: ${message}`);
  if (lines.length > 0) throw new UsageError(lines.join('\n'));
  return withLocatedErrors(made as Mapping, file);
}

/** `import()` does not say where a syntax error is. `node --check` does, and runs none of the code. */
function findSyntaxError(sources: ModuleSources): string | undefined {
  for (const [url, input] of Object.entries(sources)) {
    const { stderr } = spawnSync(process.execPath, ['--input-type=module', '--check'], { input });
    const line = /^\[stdin\]:(\d+)$/m.exec(String(stderr))?.[1];
    if (line) return `${basename(fileURLToPath(url))}, line ${line}`;
  }
  return undefined;
}

/** Makes whatever a mapping's code throws name the module and, where there is a stack, the line. */
function withLocatedErrors(mapping: Mapping, file: string): Mapping {
  return {
    ...mapping,
    vary(settings) {
      try {
        return mapping.vary?.(settings) ?? {};
      } catch (thrown) {
        // No record has been read yet, so the message is safe to show.
        const error = thrownInModule(thrown, file);
        throw new UsageError(`${locateInModule(error)}: ${error.message}`);
      }
    },
    run(run) {
      try {
        mapping.run(run);
      } catch (thrown) {
        const error = thrownInModule(thrown, file);
        // These two are shown as they are. Any other is described where it is reported, and without its message in a log.
        if (error instanceof UsageError || error instanceof LayoutError)
          error.message = `${describeLocation(error)}: ${maskedMessage(error)}`;
        throw error;
      }
    },
  };
}

/** Returns the URL to import. Node caches modules by URL, so its query is a version that changes with the sources. */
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
