import { readFileSync } from 'node:fs';
import type { Command } from 'commander';
import { expect, test } from 'vitest';
import { builtIn } from '../../mappings/index.js';
import { createProgram } from '../../src/cli/program.js';
import * as library from '../../src/index.js';
import { consoleHome, openConsole } from '../console/rig.js';
import { crossdock } from '../support/cli.js';
import { listLibraryTypes } from './library-types.js';

async function expectOnlyGrowth(snapshotName: string, lines: readonly string[]) {
  const snapshot = new URL(snapshotName, import.meta.url).pathname;
  const offered = new Set(lines);
  const released = readFileSync(snapshot, 'utf8').split('\n').filter(Boolean);
  // This check comes before the snapshot's, so that `vitest --update` can add a line and never drop one.
  expect(released.filter((line) => !offered.has(line))).toEqual([]);
  await expect(`${[...offered].sort().join('\n')}\n`).toMatchFileSnapshot(snapshot);
}

async function commands() {
  const program = await createProgram([]);
  const walk = (command: Command, words: string): [string, Command][] =>
    command.commands.flatMap((each) => [
      [`${words}${each.name()}`, each],
      ...walk(each, `${words}${each.name()} `),
    ]);
  return walk(program, '');
}

async function commandLine() {
  const global = crossdock('.', '--help').stdout.match(/^ {2}(-\w, )?--[\w-]+/gm)!;
  return [
    ...global.map((flag) => `flag ${flag.trim()}`),
    ...(await commands()).flatMap(([words, { options, registeredArguments }]) => [
      `command ${words}`,
      ...registeredArguments.map((argument) => `command ${words} <${argument.name()}>`),
      ...options.map(({ flags }) => `command ${words} ${flags.replace(/ [<[].*/, '')}`),
    ]),
  ];
}

type Schema = { properties?: Record<string, Schema>; anyOf?: Schema[]; oneOf?: Schema[] } & {
  [key in 'items' | 'additionalProperties']?: Schema;
};

function keysOf(schema: Schema | undefined, path: string): string[] {
  if (typeof schema !== 'object') return [];
  return [
    ...Object.entries(schema.properties ?? {}).flatMap(([key, inner]) => [
      path + key,
      ...keysOf(inner, `${path}${key}.`),
    ]),
    ...keysOf(schema.additionalProperties, `${path}*.`),
    ...[schema.items, ...(schema.anyOf ?? []), ...(schema.oneOf ?? [])].flatMap((inner) =>
      keysOf(inner, path),
    ),
  ];
}

async function httpRoutes() {
  const { json } = await openConsole(consoleHome());
  const { paths } = await json('/openapi.json');
  return Object.entries<object>(paths).flatMap(([path, methods]) =>
    Object.keys(methods).map((method) => `http ${method} ${path}`),
  );
}

async function catalog() {
  const named = (prefix: string, members: object = {}) =>
    Object.keys(members).map((name) => `${prefix} ${name}`);
  return [
    ...(await builtIn.formats()).map(({ id }) => `format ${id}`),
    ...(await builtIn.mappings()).flatMap(({ id, inputs, outputs, settings }) => [
      ...named(`mapping ${id} input`, inputs),
      ...named(`mapping ${id} output`, outputs),
      ...named(`mapping ${id} setting`, (settings as { shape?: object }).shape),
    ]),
  ];
}

test('nothing that a release has offered is gone, and whatever is new is listed on purpose', async () => {
  await expectOnlyGrowth('surface.txt', [
    ...Object.keys(library).map((name) => `library ${name}`),
    ...(await commandLine()),
    ...keysOf(JSON.parse(readFileSync('config/crossdock.schema.json', 'utf8')), 'config '),
    ...(await httpRoutes()),
    ...(await catalog()),
  ]);
});

test("no member of the library's types is gone or has another type", async () => {
  await expectOnlyGrowth('library-types.txt', listLibraryTypes('src/index.ts'));
});

test('every command shows an example in its help', async () => {
  const helpOf = (command: Command) => {
    let help = '';
    command.configureOutput({ writeOut: (text) => (help += text) }).outputHelp();
    return help;
  };
  const topLevel = (await commands()).filter(([words]) => !words.includes(' '));
  expect(
    topLevel.filter(([, command]) => !helpOf(command).includes('Example:')).map(([words]) => words),
  ).toEqual([]);
});

test('each command is found when it alone is loaded', async () => {
  for (const [name] of (await commands()).filter(([words]) => !words.includes(' '))) {
    const loaded = (await createProgram(['--home', '.', name])).commands.map((command) => command.name());
    expect(loaded).toContain(name);
    expect(loaded.includes('check')).toBe(name === 'check');
  }
});
