import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { Document } from 'yaml';
import { UsageError } from '../../format/errors.js';
import { problemsOf, wordIssue } from './problems.js';
import type { ConfigProblem, KeyPath } from './problems.js';
import { configSchema } from './schema.js';
import type { Config } from './schema.js';

const CONFIG_FILE = 'config/crossdock.yaml';

export interface LoadedConfig {
  readonly config: Config;
  /** The error for problems that are found later, each named by its key and line. */
  refuse(problems: readonly ConfigProblem[]): UsageError;
}

export function configPath(home: string): string {
  return join(home, CONFIG_FILE);
}

export function loadConfig(home: string): LoadedConfig {
  const path = configPath(home);
  if (!existsSync(path))
    throw new UsageError(`there is no ${path}: pass --home, or make a home with "crossdock init"`);
  return parseConfig(readFileSync(path, 'utf8'));
}

/** Checks the config's shape. What it says of mappings and formats is checked by `planRoutes`. */
export function parseConfig(text: string): LoadedConfig {
  const lineCounter = new LineCounter();
  // The failsafe schema reads every scalar as text. Plain errors quote no line, which might hold a secret.
  const document = parseDocument(text, { schema: 'failsafe', merge: true, prettyErrors: false, lineCounter });
  const at = (offset: number): string => `${CONFIG_FILE}, line ${lineCounter.linePos(offset).line}`;
  const [broken] = document.errors;
  if (broken) throw new UsageError(`${at(broken.pos[0])}: ${broken.message}`);

  const refuse = (problems: readonly ConfigProblem[]): UsageError => {
    const lines = problems.map(({ path, message }) => {
      const { offset, key } = locate(document, path);
      return `${at(offset)}: ${key ? `${key}: ` : ''}${message}`;
    });
    return new UsageError(lines.join('\n'));
  };
  const parsed = configSchema.safeParse(valuesOf(document, at), { error: wordIssue });
  if (!parsed.success) throw refuse(problemsOf(configSchema, parsed.error.issues));
  return { config: parsed.data, refuse };
}

/** A key with nothing after it counts as not given. */
function valuesOf(document: Document, at: (offset: number) => string): unknown {
  const copy = document.clone();
  visit(copy, {
    Pair: (_, { value }) =>
      value === null || (isScalar(value) && value.type === 'PLAIN' && !value.value)
        ? visit.REMOVE
        : undefined,
    Alias(_, alias) {
      if (alias.resolve(copy)) return;
      throw new UsageError(`${at(alias.range?.[0] ?? 0)}: put quotes around a value that begins with *`);
    },
  });
  return copy.toJS() ?? {};
}

/** Where a key stands or, if it is missing, the nearest one above it; and its name as the user would write it. */
function locate(document: Document, path: KeyPath): { offset: number; key: string } {
  let node: unknown = document.contents;
  let [offset, key] = [0, ''];
  for (const part of path) {
    // One item may stand where a list may.
    if (typeof part === 'number' && !isSeq(node)) continue;
    key += typeof part === 'number' ? `[${part}]` : `${key && '.'}${String(part)}`;
    const pair = isMap(node) ? node.items.find((item) => String(item.key) === part) : undefined;
    node = isSeq(node) ? node.items[Number(part)] : pair?.value;
    const mark: unknown = pair?.key ?? node;
    if (isNode(mark)) offset = mark.range?.[0] ?? offset;
  }
  return { offset, key };
}
