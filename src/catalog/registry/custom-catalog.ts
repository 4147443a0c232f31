import { distance } from 'fastest-levenshtein';
import type { Catalog } from '../catalog.js';
import { withCodeOf } from '../../format/load/based-on.js';
import type { YamlFile } from '../../common/yaml/file.js';
import { Problems } from '../../common/yaml/problems.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../../format/model/format.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import { didYouMean } from '../../common/errors/nearest.js';
import type { FormatEntry } from './entries.js';
import { findBuiltIn, type CustomFiles } from './files.js';
import { replaceLayout } from '../overrides/replace.js';
import type { Replacement } from '../overrides/replacement.js';

const REPLACING_KEYS = ['names', 'without', 'runDate', 'builtInRules'] as const;

/** The built-in catalog with a home's own formats and mappings. A mapping is loaded when it is first asked for. */
export async function createCustomCatalog(
  files: CustomFiles,
  config: YamlFile,
  builtIn: Catalog,
): Promise<Catalog> {
  const { entries } = files;
  const problems = new Problems();
  const { own, replacements } = await formatsOf(files, entries.formats, builtIn, problems);
  config.throwIfAny(problems);

  const loaded = new Map<string, Promise<Mapping>>();
  const rebound = async (mapping: Mapping): Promise<Mapping> =>
    replacements.size === 0
      ? mapping
      : (await import('../overrides/rebind.js')).rebind(mapping, replacements);

  const loadOwn = async (id: string): Promise<Mapping> => {
    if ((await builtIn.mappings()).some((mapping) => mapping.id === id))
      throw config.toError([
        { path: ['mappings', id], message: 'a built-in mapping has this id; choose another' },
      ]);
    const [file = '', source = ''] = [entries.mappings[id], files.mappings.get(id)];
    const mapping =
      typeof source === 'string'
        ? await (await import('../yaml-mapping/mapping.js')).declaredMapping(id, file, source, catalog)
        : await (await import('../modules/load.js')).loadModule(file, source, catalog);
    return rebound({ ...mapping, id });
  };

  const catalog: Catalog = {
    returnedReports: () => builtIn.returnedReports(),
    async format(id) {
      const format = own.get(id) ?? replacements.get(id)?.theirs ?? (await findBuiltIn(builtIn, id));
      return (
        format ??
        unknown(
          'format',
          id,
          (await catalog.formats()).map((each) => each.id),
        )
      );
    },
    async formats() {
      const ours = await builtIn.formats();
      return [...ours.map((format) => replacements.get(format.id)?.theirs ?? format), ...own.values()];
    },
    async mapping(id) {
      if (files.mappings.has(id)) {
        const mapping = loaded.get(id) ?? loadOwn(id);
        loaded.set(id, mapping);
        return mapping;
      }
      const ours = await builtIn.mappings();
      const mapping = ours.find((each) => each.id === id);
      return mapping
        ? rebound(mapping)
        : unknown('mapping', id, [...ours.map((each) => each.id), ...files.mappings.keys()]);
    },
    async mappings() {
      const ids = [...(await builtIn.mappings()).map(({ id }) => id), ...files.mappings.keys()];
      return Promise.all(ids.map((id) => catalog.mapping(id)));
    },
  };
  return catalog;
}

function unknown(what: string, id: string, known: readonly string[]): never {
  throw new UsageError(`there is no ${what} ${id}${didYouMean(id, known)}`);
}

async function formatsOf(
  { layouts }: CustomFiles,
  entries: Readonly<Record<string, FormatEntry>>,
  builtIn: Catalog,
  problems: Problems,
): Promise<{ own: Map<string, Format>; replacements: Map<string, Replacement> }> {
  const [own, replacements] = [new Map<string, Format>(), new Map<string, Replacement>()];
  for (const [id, stated] of layouts) {
    const entry = entries[id] ?? { select: [] };
    const complain = (message: string, ...key: string[]): void =>
      problems.add(['formats', id, ...key], message);
    const ours = await findBuiltIn(builtIn, id);
    if (ours) {
      replacements.set(id, replaceLayout(ours, stated, entry, complain));
      continue;
    }
    // A slip of the hand would otherwise leave the built-in layout in force, without a word.
    const meant = (await builtIn.formats()).find((format) => distance(format.id, id.toLowerCase()) <= 2);
    if (meant)
      complain(`did you mean to replace ${meant.id}? A format of your own needs an id that is less like it`);
    for (const key of REPLACING_KEYS.filter((each) => !meant && entry[each] !== undefined))
      complain(`this is for replacing a built-in format, and ${id} is none`, key);
    const format = { ...stated, id };
    own.set(
      id,
      stated.basedOn === undefined ? format : withCodeOf(await builtIn.format(stated.basedOn), format),
    );
  }
  return { own, replacements };
}
