import { statSync } from 'node:fs';
import { resolve } from 'node:path';
import { z } from 'zod';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { LayoutError, UsageError } from '../../common/errors/errors.js';
import { framingNamed } from '../../record/framing/framings.js';
import type { Catalog } from '../catalog.js';
import { loadFormat } from '../../format/load/load.js';
import { Problems } from '../../common/yaml/problems.js';
import { readText } from '../../format/load/yaml-layout.js';
import type { Format } from '../../format/model/format.js';
import { type ParsedYaml, parseYaml } from '../../common/yaml/parse.js';
import { type FormatEntry, isYaml, siteKeys } from './entries.js';
import { type ModuleSources, readModule } from '../modules/sources.js';

const siteSchema = z.looseObject(siteKeys);

export interface ConfigText {
  readonly name: string;
  readonly text: string;
}

/**
 * All that a home's own formats and mappings are made from, as plain data. It is read once and handed to each worker
 * thread, so that one which starts later works by what was checked, whatever has become of the files since.
 */
export interface CustomFiles {
  readonly config: ConfigText;
  /** As their files state them, with no code. */
  readonly layouts: ReadonlyMap<string, Format>;
  /** The text of a YAML mapping, or the sources of a module. */
  readonly mappings: ReadonlyMap<string, string | ModuleSources>;
  /** What a copybook has that may not be meant. */
  readonly warnings: readonly string[];
}

/** The rest of the config is the gateway's to check. */
export function parseSiteKeys({ name, text }: ConfigText): ParsedYaml<z.output<typeof siteSchema>> {
  return parseYaml(text, name, siteSchema);
}

export async function readSiteFiles(
  home: string,
  config: ConfigText,
  builtIn: Catalog,
): Promise<CustomFiles> {
  const { value, refuse } = parseSiteKeys(config);
  const problems = new Problems();
  const warnings: string[] = [];
  const read = async <T>(
    key: string,
    entries: [id: string, file: string, load: (path: string) => Promise<T>][],
  ) => {
    const loaded = new Map<string, T>();
    for (const [id, file, load] of entries) {
      const path = resolve(home, file);
      try {
        if (!statSync(path, { throwIfNoEntry: false })?.isFile())
          throw new UsageError(`there is no file ${path}`);
        loaded.set(id, await load(path));
      } catch (error) {
        if (!(error instanceof UsageError || error instanceof LayoutError)) throw error;
        problems.add([key, id], error.message);
      }
    }
    return loaded;
  };

  const layouts = await read(
    'formats',
    Object.entries(value.formats).map(([id, entry]) => [
      id,
      entry.layout ?? entry.copybook ?? '',
      async (path) =>
        readLayout(path, entry, {
          builtIn,
          ours: await builtInOrNone(builtIn, id),
          warn: (line) => warnings.push(line),
        }),
    ]),
  );
  const mappings = await read<string | ModuleSources>(
    'mappings',
    Object.entries(value.mappings).map(([id, file]) => [
      id,
      file,
      async (path) => (isYaml(file) ? readText(path) : readModule(path)),
    ]),
  );
  if (problems.found.length > 0) throw refuse(problems.found);
  return { config, layouts, mappings, warnings };
}

export function builtInOrNone(builtIn: Catalog, id: string): Promise<Format | undefined> {
  return builtIn.format(id).catch((error: unknown) => {
    if (error instanceof UsageError) return undefined;
    throw error;
  });
}

interface Reading {
  readonly builtIn: Catalog;
  /** The built-in format that the layout replaces. */
  readonly ours: Format | undefined;
  warn(message: string): void;
}

async function readLayout(
  path: string,
  entry: FormatEntry,
  { builtIn, ours, warn }: Reading,
): Promise<Format> {
  const { select, encoding, framing } = entry;
  if (encoding !== undefined) encodingNamed(encoding);
  if (framing !== undefined) framingNamed(framing);
  const source = entry.layout === undefined ? { copybook: path } : { layout: path };
  const loaded = await loadFormat({ ...source, select, builtIn, warn, replaces: ours });
  return withoutCode({
    ...loaded,
    encoding: encoding ?? loaded.encoding,
    framing: framing ?? loaded.framing,
  });
}

function withoutCode({
  identify,
  delimiting,
  checker,
  describeLength,
  describeFault,
  ...format
}: Format): Format {
  return {
    ...format,
    records: format.records.map(({ check, ...type }) => type),
    controls: format.controls?.map(({ share, describe, ...control }) => control),
  };
}
