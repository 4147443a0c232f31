/*
 * Checking, decoding and encoding are compiled to JavaScript for each layout and encoding. All generated code uses
 * these names:
 *
 *   units    the code units that hold the record: bytes, or the code points of Unicode text
 *   base     the index in `units` at which the record, or the current array entry, begins
 *   context  the `RecordContext`
 *   value    the value that is being encoded
 */

/** V8 does not optimise a function beyond a certain size, so a procedure is split at this many characters. */
const LONGEST_FUNCTION = 20_000;
/** Larger than any index in a chunk of a file. */
const INDEX_MASK = 2 ** 29 - 1;

/** The parameters of a generated function that works on one record or array entry. */
export const RECORD_PARAMETERS = 'units, base, context';

/**
 * Collects generated functions and compiles them. A layout cannot inject code: only numbers enter the text as they
 * are. Names go through `literal`, and every other value through `constant`.
 */
export class CodeBuilder {
  private readonly constants = new Map<unknown, string>();
  private readonly variables = new Set<string>();
  private readonly functions: string[] = [];

  /** Passes a value to the generated code, and returns its name there. */
  constant(value: unknown): string {
    let name = this.constants.get(value);
    if (!name) this.constants.set(value, (name = `constant${this.constants.size}`));
    return name;
  }

  /** Declares local variables for an expression, which cannot declare its own. Each function gets its own copies. */
  useVariables(...names: string[]): void {
    for (const name of names) this.variables.add(name);
  }

  /** Declares a function, and returns its name. */
  declare(parameters: string, body: string): string {
    const name = `function${this.functions.length}`;
    const variables = Array.from(this.variables, (variable) => `let ${variable} = 0;`).join(' ');
    const bounds = parameters.split(', ').includes('base') ? `base = ${boundedIndex('base')};` : '';
    this.functions.push(`function ${name}(${parameters}) { ${variables} ${bounds} ${body}\n}`);
    return name;
  }

  /**
   * Declares a function of any number of statements, and returns its name. Since it may be split, the statements can
   * share only its parameters and what `wrap` declares around each part.
   */
  procedure(parameters: string, statements: readonly string[], wrap = (body: string) => body): string {
    const calls: string[] = [];
    let body = '';
    for (const statement of statements) {
      if (body && body.length + statement.length > LONGEST_FUNCTION) {
        calls.push(`${this.declare(parameters, wrap(body))}(${parameters});`);
        body = '';
      }
      body += `\n${statement}`;
    }
    const last = this.declare(parameters, wrap(body));
    return calls.length === 0
      ? last
      : this.declare(parameters, `${calls.join('\n')} ${last}(${parameters});`);
  }

  /** Compiles all that was declared, and returns the function of this name. */
  compile(name: string): unknown {
    const constants = Array.from(
      this.constants.values(),
      (constant, index) => `const ${constant} = constants[${index}];`,
    );
    const body = ["'use strict';", ...constants, ...this.functions, `return ${name};`].join('\n');
    return (new Function('constants', body) as (constants: unknown[]) => unknown)([...this.constants.keys()]);
  }
}

/** A field as generated code finds it: `offset` code units after `base`. */
export interface FieldRef {
  readonly code: CodeBuilder;
  readonly offset: number;
}

/** An expression for one code unit of a field. */
export function unitAt({ offset }: FieldRef, index: number): string {
  return `units[base+${offset + index}]`;
}

export function allOf(conditions: readonly string[]): string {
  return conditions.length === 0 ? 'true' : `(${conditions.join(' && ')})`;
}

export function anyOf(conditions: readonly string[]): string {
  return conditions.length === 0 ? 'false' : `(${conditions.join(' || ')})`;
}

/** Masks an index. That leaves its value alone, but shows V8 that adding an offset to it cannot overflow. */
export function boundedIndex(expression: string): string {
  return `((${expression}) & ${INDEX_MASK})`;
}

export function literal(text: string): string {
  return JSON.stringify(text);
}

/** The numbers from 0 to `length - 1`. */
export function indexes(length: number): number[] {
  return Array.from({ length }, (_, index) => index);
}
