import { readFileSync, statSync } from 'node:fs';
import { pathToFileURL } from 'node:url';

/** The text of a module and of those that it imports by relative path, by URL. The module itself is first. */
export type ModuleSources = Readonly<Record<string, string>>;

const NEIGHBOUR = /\b(?:from|import)\s*\(?\s*["'](\.\.?\/[^"'\n]+\.m?js)["']/g;

export function readModule(path: string): ModuleSources {
  const sources: Record<string, string> = {};
  const add = (url: URL): void => {
    if (url.href in sources) return;
    const source = readFileSync(url, 'utf8');
    sources[url.href] = source;
    for (const [, specifier = ''] of source.matchAll(NEIGHBOUR)) {
      const neighbour = new URL(specifier, url);
      if (statSync(neighbour, { throwIfNoEntry: false })?.isFile()) add(neighbour);
    }
  };
  add(pathToFileURL(path));
  return sources;
}
