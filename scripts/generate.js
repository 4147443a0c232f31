// Writes the files that are made from the code. With --check it writes nothing, and fails if one is stale.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { builtIn } from '../dist/mappings/index.js';
import { exportFormat } from '../dist/src/format/export/export.js';
import { recordLength } from '../dist/src/record/layout/placement.js';
import { configJsonSchema } from './config-schema.js';

const FORMAT_PAGES = 'docs/formats';

function formatIndex(formats) {
  const row = ({ id, provenance, records, title }) =>
    `| [\`${id}\`](${id}.md) | ${provenance} | ${[...new Set(records.map(recordLength))].join(', ')} | ${title} |`;
  return [
    '# Formats',
    '',
    'These pages are made from the layouts by `npm run generate`. Each lists what is assumed, for a site to confirm with its partner.',
    '',
    '| Format | Layout | Record length | What it holds |',
    '| --- | --- | --- | --- |',
    ...formats.map(row),
    '',
  ].join('\n');
}

async function generatedFiles() {
  const formats = await builtIn.formats();
  const files = new Map([[`${FORMAT_PAGES}/README.md`, formatIndex(formats)]]);
  for (const format of formats)
    files.set(`${FORMAT_PAGES}/${format.id}.md`, await exportFormat(format, 'markdown'));
  return files.set('config/crossdock.schema.json', configJsonSchema());
}

mkdirSync(FORMAT_PAGES, { recursive: true });
const files = await generatedFiles();
const stale = [...files].filter(([path, text]) => !existsSync(path) || readFileSync(path, 'utf8') !== text);
const orphans = readdirSync(FORMAT_PAGES)
  .map((name) => `${FORMAT_PAGES}/${name}`)
  .filter((path) => !files.has(path));

if (process.argv.includes('--check')) {
  for (const path of [...stale.map(([path]) => path), ...orphans]) {
    console.error(`${path} is stale: run npm run generate`);
    process.exitCode = 1;
  }
} else {
  for (const [path, text] of stale) writeFileSync(path, text);
  for (const path of orphans) rmSync(path);
}
