import type { InitializeHook, LoadHook, ResolveHook } from 'node:module';

// Node's loader hooks for custom modules. They serve the sources that were checked, and run on a thread of their own.

export interface HookData {
  /** The URL of the running Crossdock's library. */
  readonly library: string;
  /** The text of each module, by its URL with the version as the query. */
  readonly sources: Readonly<Record<string, string>>;
}

const sources = new Map<string, string>();
let library = '';

export const initialize: InitializeHook<HookData> = (data) => {
  library = data.library;
  for (const [url, source] of Object.entries(data.sources)) sources.set(url, source);
};

export const resolve: ResolveHook = (specifier, context, next) => {
  // `crossdock` is the running copy. The home may have none, and another would have its own error classes and zod.
  if (specifier === 'crossdock') return { url: library, shortCircuit: true };
  const { parentURL = '' } = context;
  const isNeighbour = sources.has(parentURL) && /^\.\.?\//.test(specifier);
  const url = isNeighbour ? new URL(specifier + new URL(parentURL).search, parentURL).href : specifier;
  return sources.has(url) ? { url, shortCircuit: true } : next(specifier, context);
};

export const load: LoadHook = (url, context, next) =>
  sources.has(url) ? { format: 'module', source: sources.get(url), shortCircuit: true } : next(url, context);
