import { build } from 'esbuild';
import { writeLicences } from './licences.js';

const FROM = 'src/console/web';
const TO = 'dist/src/console/public';

/** Bundles the console's pages, with the licences of all that goes into them. */
export async function buildPages() {
  const { metafile } = await build({
    entryPoints: ['main.tsx', 'styles/main.css', 'index.html', 'icon.svg'].map((name) => `${FROM}/${name}`),
    outdir: TO,
    entryNames: '[name]',
    assetNames: '[name]',
    loader: { '.html': 'copy', '.svg': 'copy', '.woff2': 'file' },
    bundle: true,
    minify: true,
    format: 'esm',
    target: ['chrome120', 'firefox121', 'safari17'],
    metafile: true,
  });
  const packages = Object.keys(metafile.inputs).flatMap(
    (path) => /.*node_modules\/(?:@[^/]+\/)?[^/]+/.exec(path) ?? [],
  );
  writeLicences(`${TO}/licences.txt`, packages);
}
