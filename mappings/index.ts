import { didYouMean, UsageError, type Format } from '#sdk/format';
import type { Catalog, Mapping } from '#sdk/mapping';

/** What a partner's index.ts exports. Its mappings are loaded apart, because they need zod and `check` does not. */
interface Partner {
  readonly formats: readonly Format[];
  loadMappings(): Promise<Mapping[]>;
}

/** A format's id begins with its partner's name, so a command loads only the partner that it needs. */
const PARTNERS: Readonly<Record<string, () => Promise<Partner>>> = {
  crs: () => import('./crs/index.js'),
  dor: () => import('./dor/index.js'),
  top: () => import('./top/index.js'),
  claims: () => import('./claims/index.js'),
  afcars: () => import('./afcars/index.js'),
  acf801: () => import('./acf801/index.js'),
  ssps: () => import('./ssps/index.js'),
  florida: () => import('./florida/index.js'),
  efunds: () => import('./efunds/index.js'),
};

/** Mappings are listed in the order in which the demo runs them, and it begins with debt recovery. */
const MAPPING_ORDER = [...new Set(['dor', 'top', ...Object.keys(PARTNERS)])];

async function loadPartner(name: string): Promise<Partner | undefined> {
  return Object.hasOwn(PARTNERS, name) ? PARTNERS[name]?.() : undefined;
}

async function loadMappings(partner: string): Promise<Mapping[]> {
  return (await loadPartner(partner))?.loadMappings() ?? [];
}

export const builtIn: Catalog = {
  async format(id) {
    const [name = ''] = id.split('.');
    const partner = await loadPartner(name);
    return (
      partner?.formats.find((format) => format.id === id) ?? choose('format', id, await builtIn.formats())
    );
  },
  async formats() {
    const partners = await Promise.all(Object.values(PARTNERS).map((load) => load()));
    return partners.flatMap(({ formats }) => formats);
  },
  async mapping(id) {
    for (const partner of MAPPING_ORDER) {
      const found = (await loadMappings(partner)).find((mapping) => mapping.id === id);
      if (found) return found;
    }
    return choose('mapping', id, await builtIn.mappings());
  },
  async mappings() {
    return (await Promise.all(MAPPING_ORDER.map(loadMappings))).flat();
  },
  async returnedReports() {
    return (await import('./shared/federal/reports.js')).ACF_REPORTS;
  },
};

function choose<T extends { readonly id: string }>(what: string, id: string, choices: readonly T[]): T {
  const chosen = choices.find((choice) => choice.id === id);
  if (chosen) return chosen;
  const known = choices.map((choice) => choice.id);
  throw new UsageError(`there is no ${what} ${id}${didYouMean(id, known)}`);
}
