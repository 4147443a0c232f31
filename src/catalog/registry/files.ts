import { readFileSync, statSync } from 'node:fs';
import { resolve } from 'node:path';
import { pathToFileURL } from 'node:url';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { UsageError } from '../../common/errors/errors.js';
import type { YamlFile } from '../../common/yaml/file.js';
import { Problems } from '../../common/yaml/problems.js';
import { withoutCode } from '../../format/adapt/code.js';
import { loadFormat, type LoadOptions } from '../../format/load/load.js';
import { readText } from '../../format/load/yaml-layout.js';
import type { Format } from '../../format/model/format.js';
import { framingNamed } from '../../record/framing/framings.js';
import type { Catalog } from '../catalog.js';
import { type CustomEntries, customEntriesSchema, type FormatEntry, isYaml } from './entries.js';

/** The text of a module and of those that it imports by relative path, by URL. The module itself is first. */
export type ModuleSources = Readonly<Record<string, string>>;

const RELATIVE_IMPORT = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"'\n]+\.m?js)["']/g;

/**
 * The content of a home's custom formats and mappings, as plain data. It is read once and handed to each worker
 * thread, so that a worker that starts later uses what was checked, even if the files have changed since.
 */
export interface CustomFiles {
  /** For the line numbers in errors. */
  readonly configText: string;
  readonly entries: CustomEntries;
  /** As their files state them. They have no code, which cannot be sent to a thread. */
  readonly layouts: ReadonlyMap<string, Format>;
  /** The text of a YAML mapping, or the sources of a module. */
  readonly mappings: ReadonlyMap<string, string | ModuleSources>;
  /** Warnings from the copybooks. */
  readonly warnings: readonly string[];
}

/** Reads the files that the config names under `formats` and `mappings`. It checks no other key. */
export async function readCustomFiles(
  home: string,
  config: YamlFile,
  builtIn: Catalog,
): Promise<CustomFiles> {
  const entries = config.parse(customEntriesSchema);
  const problems = new Problems();
  const warnings: string[] = [];
  const layouts = new Map<string, Format>();
  const mappings = new Map<string, string | ModuleSources>();
  for (const [id, entry] of Object.entries(entries.formats)) {
    const replaces = await findBuiltIn(builtIn, id);
    const reading = readLayout(home, entry, { builtIn, replaces, warn: (line) => warnings.push(line) });
    const layout = await problems.attemptAsync(['formats', id], reading);
    if (layout) layouts.set(id, layout);
  }
  for (const [id, file] of Object.entries(entries.mappings)) {
    const source = await problems.attemptAsync(['mappings', id], readMapping(home, file));
    if (source !== undefined) mappings.set(id, source);
  }
  config.throwIfAny(problems);
  return { configText: config.text, entries, layouts, mappings, warnings };
}

export function findBuiltIn(builtIn: Catalog, id: string): Promise<Format | undefined> {
  return builtIn.format(id).catch((error: unknown) => {
    if (error instanceof UsageError) return undefined;
    throw error;
  });
}

function resolveFile(home: string, file: string): string {
  const path = resolve(home, file);
  if (!statSync(path, { throwIfNoEntry: false })?.isFile()) throw new UsageError(`there is no file ${path}`);
  return path;
}

async function readMapping(home: string, file: string): Promise<string | ModuleSources> {
  const path = resolveFile(home, file);
  return isYaml(file) ? readText(path) : readModule(path);
}

function readModule(path: string): ModuleSources {
  const sources: Record<string, string> = {};
  const add = (url: URL): void => {
    if (url.href in sources) return;
    const source = readFileSync(url, 'utf8');
    sources[url.href] = source;
    for (const [, specifier = ''] of source.matchAll(RELATIVE_IMPORT)) {
      const neighbour = new URL(specifier, url);
      if (statSync(neighbour, { throwIfNoEntry: false })?.isFile()) add(neighbour);
    }
  };
  add(pathToFileURL(path));
  return sources;
}

async function readLayout(home: string, entry: FormatEntry, options: LoadOptions): Promise<Format> {
  const { layout, copybook = '', select, encoding, framing } = entry;
  const path = resolveFile(home, layout ?? copybook);
  if (encoding !== undefined) encodingNamed(encoding);
  if (framing !== undefined) framingNamed(framing);
  const source = layout === undefined ? { copybook: path } : { layout: path };
  const loaded = await loadFormat({ ...options, ...source, select });
  return withoutCode({
    ...loaded,
    encoding: encoding ?? loaded.encoding,
    framing: framing ?? loaded.framing,
  });
}
