/** V8 does not optimise a function beyond a certain size, so long runs of statements are split. */
const LONGEST_FUNCTION = 12_000;
/** Far beyond any place in a chunk. */
const PLACE_MASK = 2 ** 29 - 1;

/**
 * Generated JavaScript in the making. Nothing from a layout enters it but numbers, names through `literal`, and
 * other values through `constant`.
 */
export class Source {
  private readonly constants = new Map<unknown, string>();
  private readonly functions: string[] = [];

  /** The name by which generated code knows a value. */
  constant(value: unknown): string {
    let name = this.constants.get(value);
    if (!name) this.constants.set(value, (name = `k${this.constants.size}`));
    return name;
  }

  /** Declares a function of statements that share only its parameters and what `around` adds, and gives its name. */
  procedure(parameters: string, statements: readonly string[], around = (body: string) => body): string {
    const bodies = [''];
    for (const statement of statements) {
      const last = bodies.pop() ?? '';
      bodies.push(
        ...(last && last.length + statement.length > LONGEST_FUNCTION
          ? [last, statement]
          : [`${last}\n${statement}`]),
      );
    }
    const names = bodies.map((body) => this.declare(parameters, around(body)));
    return (
      (names.length === 1 && names[0]) ||
      this.declare(parameters, names.map((name) => `${name}(${parameters});`).join('\n'))
    );
  }

  /** Declares a function, and gives its name. `v`, `n`, `high` and `low` are free for use, and `o` is a place. */
  declare(parameters: string, body: string): string {
    const name = `f${this.functions.length}`;
    const bound = parameters.split(', ').includes('o') ? `o = ${asPlace('o')};` : '';
    this.functions.push(
      `function ${name}(${parameters}) { let v, n = 0, high = 0, low = 0; ${bound} ${body}\n}`,
    );
    return name;
  }

  /** The value of an expression over all that was declared. */
  compile(expression: string): unknown {
    const constants = Array.from(
      this.constants.values(),
      (name, index) => `const ${name} = constants[${index}];`,
    );
    const body = ["'use strict';", ...constants, ...this.functions, `return ${expression};`].join('\n');
    return (new Function('constants', body) as (constants: unknown[]) => unknown)([...this.constants.keys()]);
  }
}

/** It changes nothing in a place in a chunk, but shows V8 that adding an offset cannot overflow. */
export function asPlace(expression: string): string {
  return `((${expression}) & ${PLACE_MASK})`;
}

export function literal(text: string): string {
  return JSON.stringify(text);
}
