import { didYouMean, UsageError, type Format } from '#sdk/format';
import type { Catalog, Mapping } from '#sdk/mapping';

/** A format's id begins with its partner's name, so a command loads only the partner that it needs. */
const FORMATS: Readonly<Record<string, () => Promise<{ formats: readonly Format[] }>>> = {
  crs: () => import('./crs/formats.js'),
  dor: () => import('./dor/formats.js'),
  top: () => import('./top/formats.js'),
  afcars: () => import('./afcars/formats.js'),
  acf801: () => import('./acf801/formats.js'),
  ssps: () => import('./ssps/formats.js'),
  florida: () => import('./florida/formats.js'),
  efunds: () => import('./efunds/formats.js'),
};

/** In the order in which the demo runs them. */
const MAPPINGS: readonly (() => Promise<{ mappings: readonly Mapping[] }>)[] = [
  () => import('./dor/mappings.js'),
  () => import('./top/mappings.js'),
  () => import('./crs/mappings.js'),
  () => import('./claims/mappings.js'),
  () => import('./afcars/mappings.js'),
  () => import('./acf801/mappings.js'),
  () => import('./ssps/mappings.js'),
  () => import('./florida/mappings.js'),
  () => import('./efunds/mappings.js'),
];

export const builtIn: Catalog = {
  async format(id) {
    const [partner = ''] = id.split('.');
    const own = Object.hasOwn(FORMATS, partner) ? await FORMATS[partner]?.() : undefined;
    return own?.formats.find((format) => format.id === id) ?? choose('format', id, await builtIn.formats());
  },
  async formats() {
    return (await Promise.all(Object.values(FORMATS).map((load) => load()))).flatMap(
      ({ formats }) => formats,
    );
  },
  async mapping(id) {
    for (const load of MAPPINGS) {
      const found = (await load()).mappings.find((mapping) => mapping.id === id);
      if (found) return found;
    }
    return choose('mapping', id, await builtIn.mappings());
  },
  async mappings() {
    return (await Promise.all(MAPPINGS.map((load) => load()))).flatMap(({ mappings }) => mappings);
  },
};

function choose<T extends { readonly id: string }>(what: string, id: string, choices: readonly T[]): T {
  const chosen = choices.find((choice) => choice.id === id);
  if (chosen) return chosen;
  const known = choices.map((choice) => choice.id);
  throw new UsageError(`there is no ${what} ${id}${didYouMean(id, known)}`);
}
