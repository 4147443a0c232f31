import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { crossdock } from '../support/cli.js';
import { scratchFolder } from '../support/scratch.js';

const readme = readFileSync('README.md', 'utf8');
const pages = [
  'README.md',
  ...readdirSync('docs', { recursive: true, encoding: 'utf8' }).map((name) => join('docs', name)),
].filter((path) => path.endsWith('.md'));

test("the README's commands run", () => {
  const folder = scratchFolder();
  const commands = [...readme.matchAll(/^npx crossdock (.*)$/gm)].map(([, words]) => words!.split(' '));
  expect(commands.length).toBeGreaterThan(3);
  for (const words of commands)
    expect(crossdock(folder, ...words), words.join(' ')).toMatchObject({ status: 0 });
  expect(readdirSync(folder)).toEqual(['clients.txt', 'setoff.dat', 'setoff.xlsx']);
});

test('the README gives each format its true provenance', async () => {
  for (const { id, provenance } of await builtIn.formats()) {
    const row = readme.split('\n').find((line) => line.toLowerCase().startsWith(`| **${provenance}**`));
    expect(row, id).toMatch(new RegExp(`\`(${id}|${id.split('.')[0]}\\.\\*)\``));
  }
});

test('every source path that the manual names exists', () => {
  const missing = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/`((?:src|adapters|scripts|bench|test)\/[\w./-]*)`/g)]
      .filter(([, path]) => !existsSync(path!))
      .map(([, path]) => `${page}: ${path}`),
  );
  expect(missing).toEqual([]);
});

test('every link in the manual leads to a page and a heading', () => {
  const anchorsOf = (path: string) =>
    [...readFileSync(path, 'utf8').matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
      heading!
        .toLowerCase()
        .replace(/[^\w -]/g, '')
        .replaceAll(' ', '-'),
    );
  const broken = pages.flatMap((page) =>
    [...readFileSync(page, 'utf8').matchAll(/\]\((?!https?:)([^)#]*)(?:#([^)]*))?\)/g)].flatMap(
      ([link, file, anchor]) => {
        const target = file ? join(dirname(page), file) : page;
        return existsSync(target) && (!anchor || anchorsOf(target).includes(anchor))
          ? []
          : [`${page}: ${link}`];
      },
    ),
  );
  expect(broken).toEqual([]);
});
