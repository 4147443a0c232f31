import { relative, resolve, sep } from 'node:path';
import { build } from 'rolldown';
import { writeLicences } from './licences.js';

/** What is loaded by its path. The library is among them so that a site's modules share its classes. */
const ENTRIES = [
  'src/index',
  'src/cli/main',
  'src/app/worker',
  'src/app/console-worker',
  'src/engine/fast/second-thread/worker',
];

/** Each takes the modules that match, and all that they import which no earlier one took. */
const CHUNKS = {
  errors: /[\\/](errors|record)[\\/]errors\.js$/,
  engine: /(tools[\\/]check|sdk[\\/]format|model[\\/](format|fields))\.js$/,
  tables: /convert[\\/]to-table\.js$/,
  options:
    /cli[\\/](layout-options|copybook-advice|output-file|print-result|progress|reports|tag-beside)\.js$/,
};

/** These have over four hundred modules between them, and no native code. */
const BUNDLED = ['kysely', 'yaml', 'zod'];

/** A module that finds files beside itself goes on seeing the place where the compiler put it. */
const keepModuleUrls = {
  name: 'keep-module-urls',
  transform(code, path) {
    const place = JSON.stringify(relative('.', path).replaceAll(sep, '/'));
    const url = `new URL(${place}, import.meta.resolve('crossdock/package.json')).href`;
    return code.replaceAll('import.meta.url', url);
  },
};

/**
 * Node takes over a millisecond to load each module, and a small `check` needs a hundred. This replaces the compiled
 * entries with ones that load a few shared chunks. Other dependencies stay where npm put them.
 */
export async function bundleEntries() {
  const groups = Object.entries(CHUNKS).map(([name, test]) => ({ name, test }));
  await build({
    input: Object.fromEntries(ENTRIES.map((entry) => [entry, `dist/${entry}.js`])),
    external: (name, importer, isResolved) =>
      importer !== undefined && !isResolved && !/^[.#]/.test(name) && !BUNDLED.includes(name),
    platform: 'node',
    // This build of yaml is in ES modules, so it needs no wrappers and loads sooner.
    resolve: { alias: { yaml: resolve('node_modules/yaml/browser/index.js') } },
    plugins: [keepModuleUrls],
    output: { dir: 'dist', chunkFileNames: 'chunks/[name]-[hash].js', codeSplitting: { groups } },
  });
  writeLicences(
    'dist/chunks/licences.txt',
    BUNDLED.map((name) => `node_modules/${name}`),
  );
}
