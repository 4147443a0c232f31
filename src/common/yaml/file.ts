import {
  type Document,
  isMap,
  isNode,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type Pair,
  parseDocument,
  visit,
} from 'yaml';
import type { z } from 'zod';
import { UsageError } from '../errors/errors.js';
import { type ConfigProblem, type KeyPath, Problems } from './problems.js';

/** A YAML file whose scalars are all text, so that `0123` keeps its zero. Its errors name a key and a line. */
export class YamlFile {
  /** The tree, with its comments. After a syntax error, it holds as much as could be parsed. */
  readonly document: Document;
  private readonly lineCounter = new LineCounter();

  constructor(
    readonly name: string,
    readonly text: string,
  ) {
    const { lineCounter } = this;
    // A pretty error would quote its line, which might hold a secret.
    this.document = parseDocument(text, {
      schema: 'failsafe',
      merge: true,
      prettyErrors: false,
      lineCounter,
    });
  }

  /** Throws a `UsageError` for a syntax error, or one that names every problem that the schema finds. */
  parse<T>(schema: z.ZodType<T>): T {
    const problems = new Problems();
    const value = problems.validate(schema, this.values());
    this.throwIfAny(problems);
    return value as T;
  }

  /**
   * Whether the file may have this top-level key. A syntax error or a merge key can hide one, so such a file is taken
   * to have every key that it names outside a comment.
   */
  has(key: string): boolean {
    const { contents, errors } = this.document;
    const isPlain = errors.length === 0 && isMap(contents) && !contents.items.some(isMerge);
    if (isPlain) return contents.has(key);
    const tokens = [...new Lexer().lex(this.text)].filter((token) => !token.startsWith('#'));
    return tokens.some((token) => token.split(/[\s:'"]/).includes(key));
  }

  /** The text of a top-level key, in spite of mistakes in other keys. Throws if a mistake makes it unreadable. */
  scalar(key: string): string | undefined {
    if (!this.has(key)) return undefined;
    // An open quote on an earlier line swallows the key, whose own line may still be valid.
    const ownLine = this.text.split('\n').find((line) => line.startsWith(`${key}:`)) ?? '';
    const found = this.document.get(key) ?? new YamlFile(this.name, ownLine).document.get(key);
    const value = typeof found === 'string' ? found : (this.values() as Record<string, unknown>)[key];
    return typeof value === 'string' && value !== '' ? value : undefined;
  }

  /** Every value in the file, at any depth, in spite of any mistakes. */
  scalars(): string[] {
    const values: string[] = [];
    visit(this.document, {
      Scalar(role, { value }) {
        if (role !== 'key') values.push(String(value));
      },
    });
    return values;
  }

  toError(problems: readonly ConfigProblem[]): UsageError {
    const lines = problems.map(({ path, message }) => {
      const { offset, key } = locate(this.document, path);
      return [this.describeOffset(offset), key, message].filter(Boolean).join(': ');
    });
    return new UsageError(lines.join('\n'));
  }

  throwIfAny({ found }: Problems): void {
    if (found.length > 0) throw this.toError(found);
  }

  /** The file as plain data. A key with nothing after it counts as not given. */
  private values(): unknown {
    const [broken] = this.document.errors;
    if (broken) throw new UsageError(`${this.describeOffset(broken.pos[0])}: ${broken.message}`);
    const copy = this.document.clone();
    visit(copy, {
      Pair: (_, { value }) => (isEmpty(value) ? visit.REMOVE : undefined),
      Alias: (_, alias) => {
        if (alias.resolve(copy)) return;
        const location = this.describeOffset(alias.range?.[0] ?? 0);
        throw new UsageError(`${location}: put quotes around a value that begins with *`);
      },
    });
    return copy.toJS() ?? {};
  }

  private describeOffset(offset: number): string {
    return `${this.name}, line ${this.lineCounter.linePos(offset).line}`;
  }
}

function isMerge({ key }: Pair): boolean {
  return isScalar(key) && key.source === '<<';
}

function isEmpty(node: unknown): boolean {
  return node === null || (isScalar(node) && node.type === 'PLAIN' && !node.value);
}

/** Finds the offset of a key, or of its nearest parent if it is missing, and spells the key as a user would. */
function locate(document: Document, path: KeyPath): { offset: number; key: string } {
  let node: unknown = document.contents;
  let offset = 0;
  let key = '';
  for (const part of path) {
    // A single item may be written without its list, and then it has no index.
    if (typeof part === 'number' && !isSeq(node)) continue;
    key += typeof part === 'number' ? `[${part}]` : `${key && '.'}${String(part)}`;
    const pair = isMap(node) ? node.items.find((item) => String(item.key) === part) : undefined;
    node = isSeq(node) ? node.items[Number(part)] : pair?.value;
    const mark: unknown = pair?.key ?? node;
    if (isNode(mark)) offset = mark.range?.[0] ?? offset;
  }
  return { offset, key };
}
