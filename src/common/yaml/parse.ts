import { type Document, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument, visit } from 'yaml';
import type { z } from 'zod';
import { UsageError } from '../errors/errors.js';
import { type ConfigProblem, type KeyPath, toProblems, wordIssue } from './problems.js';

export interface ParsedYaml<T> {
  readonly value: T;
  /** The error for problems that are found later, each named by its key and line. */
  refuse(problems: readonly ConfigProblem[]): UsageError;
}

/** Throws a `UsageError` that names every problem by its key and line. The schema is given every scalar as text. */
export function parseYaml<T>(text: string, fileName: string, schema: z.ZodType<T>): ParsedYaml<T> {
  const lineCounter = new LineCounter();
  // The failsafe schema reads every scalar as text. Plain errors quote no line, which might hold a secret.
  const document = parseDocument(text, { schema: 'failsafe', merge: true, prettyErrors: false, lineCounter });
  const at = (offset: number): string => `${fileName}, line ${lineCounter.linePos(offset).line}`;
  const [broken] = document.errors;
  if (broken) throw new UsageError(`${at(broken.pos[0])}: ${broken.message}`);

  const refuse = (problems: readonly ConfigProblem[]): UsageError => {
    const lines = problems.map(({ path, message }) => {
      const { offset, key } = locate(document, path);
      return `${at(offset)}: ${key ? `${key}: ` : ''}${message}`;
    });
    return new UsageError(lines.join('\n'));
  };
  const parsed = schema.safeParse(valuesOf(document, at), { error: wordIssue });
  if (!parsed.success) throw refuse(toProblems(schema, parsed.error.issues));
  return { value: parsed.data, refuse };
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
