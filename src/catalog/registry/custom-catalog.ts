import { distance } from 'fastest-levenshtein';
import { UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { YamlFile } from '../../common/yaml/file.js';
import { Problems } from '../../common/yaml/problems.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import { baseOn } from '../../format/adapt/code.js';
import type { Format } from '../../format/model/format.js';
import type { Catalog } from '../catalog.js';
import { overrideLayout } from '../overrides/inherit.js';
import type { Override } from '../overrides/override.js';
import type { FormatEntry } from './entries.js';
import { type CustomFiles, findBuiltIn } from './files.js';

const OVERRIDE_KEYS = ['names', 'without', 'runDate', 'builtInRules'] as const;

/** The built-in catalog with a home's custom formats and mappings. A mapping is loaded when it is first asked for. */
export async function createCustomCatalog(
  files: CustomFiles,
  config: YamlFile,
  builtIn: Catalog,
): Promise<Catalog> {
  const { added, overrides } = await buildFormats(files, config, builtIn);
  const loaded = new Map<string, Promise<Mapping>>();

  const withOverrides = async (mapping: Mapping): Promise<Mapping> => {
    if (overrides.size === 0) return mapping;
    return (await import('../overrides/adapt-mapping.js')).adaptMapping(mapping, overrides);
  };
  const loadCustomMapping = async (id: string): Promise<Mapping> => {
    if ((await builtIn.mappings()).some((mapping) => mapping.id === id))
      throw config.toError([
        { path: ['mappings', id], message: 'a built-in mapping has this id; choose another' },
      ]);
    const file = files.entries.mappings[id] ?? '';
    const source = files.mappings.get(id) ?? '';
    const mapping =
      typeof source === 'string'
        ? await (await import('../yaml-mapping/mapping.js')).loadYamlMapping(id, file, source, catalog)
        : await (await import('../modules/load.js')).loadModule(file, source, catalog);
    return withOverrides({ ...mapping, id });
  };

  const catalog: Catalog = {
    returnedReports: () => builtIn.returnedReports(),
    async format(id) {
      const format = added.get(id) ?? overrides.get(id)?.custom ?? (await findBuiltIn(builtIn, id));
      if (format) return format;
      const ids = (await catalog.formats()).map((each) => each.id);
      throw new UsageError(`there is no format ${id}${didYouMean(id, ids)}`);
    },
    async formats() {
      const formats = await builtIn.formats();
      return [...formats.map((format) => overrides.get(format.id)?.custom ?? format), ...added.values()];
    },
    async mapping(id) {
      if (files.mappings.has(id)) {
        const mapping = loaded.get(id) ?? loadCustomMapping(id);
        loaded.set(id, mapping);
        return mapping;
      }
      const mapping = (await builtIn.mappings()).find((each) => each.id === id);
      if (mapping) return withOverrides(mapping);
      throw new UsageError(`there is no mapping ${id}${didYouMean(id, await listMappingIds())}`);
    },
    mappings: async () => Promise.all((await listMappingIds()).map((id) => catalog.mapping(id))),
  };
  const listMappingIds = async (): Promise<string[]> => [
    ...(await builtIn.mappings()).map(({ id }) => id),
    ...files.mappings.keys(),
  ];
  return catalog;
}

/** A layout under a built-in id overrides that format, and one under any other id is added. */
async function buildFormats(
  { layouts, entries }: CustomFiles,
  config: YamlFile,
  builtIn: Catalog,
): Promise<{ added: Map<string, Format>; overrides: Map<string, Override> }> {
  const added = new Map<string, Format>();
  const overrides = new Map<string, Override>();
  const problems = new Problems();
  for (const [id, layout] of layouts) {
    const entry = entries.formats[id] ?? { select: [] };
    const overridden = await findBuiltIn(builtIn, id);
    if (overridden) {
      overrides.set(id, overrideLayout(overridden, layout, entry, problems.under('formats', id)));
      continue;
    }
    checkAddedFormat(id, entry, await builtIn.formats(), problems.under('formats', id));
    const format = { ...layout, id };
    added.set(
      id,
      layout.basedOn === undefined ? format : baseOn(await builtIn.format(layout.basedOn), format),
    );
  }
  config.throwIfAny(problems);
  return { added, overrides };
}

function checkAddedFormat(
  id: string,
  entry: FormatEntry,
  builtIn: readonly Format[],
  problems: Problems,
): void {
  // A mistyped id would otherwise leave the built-in layout in force, in silence.
  const meant = builtIn.find((format) => distance(format.id, id.toLowerCase()) <= 2);
  if (meant)
    return problems.add(
      [],
      `did you mean to replace ${meant.id}? A format of your own needs an id that is less like it`,
    );
  for (const key of OVERRIDE_KEYS.filter((each) => entry[each] !== undefined))
    problems.add([key], `this is for replacing a built-in format, and ${id} is none`);
}
