import compile from 'watr/compile';
import { printing, type Stretch, translating, VECTOR } from './programs.js';

/** The most bytes of records that are translated at once. */
const CAPACITY = 512 * 1024;
const PAGE = 64 * 1024;

type Run = (first: number, second: number) => number;

/** The part of the WebAssembly API that is used here, which Node's own types leave out. */
declare const WebAssembly: {
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: { run: Run } };
};

/** Gives `undefined` on a processor without vectors, and where a limit on address space leaves WebAssembly none. */
export function openVectors(outputSize: number): Vectors | undefined {
  try {
    return new Vectors(outputSize);
  } catch {
    return undefined;
  }
}

/** An output buffer into which text fields are printed sixteen bytes at a time, from a translated copy of a run. */
export class Vectors {
  readonly output: Buffer;
  /** Added to a place in the units that were last translated, it gives the place in their copy. */
  shift = 0;
  private readonly memory: { buffer: ArrayBuffer };
  private readonly copy: Buffer;

  constructor(outputSize: number) {
    this.memory = new WebAssembly.Memory({ initial: Math.ceil((outputSize + CAPACITY + 2 * VECTOR) / PAGE) });
    this.output = Buffer.from(this.memory.buffer, 0, outputSize);
    this.copy = Buffer.from(this.memory.buffer, outputSize + VECTOR, CAPACITY);
    this.load(translating(Uint8Array.of()));
  }

  /** `table` has the ASCII byte of each unit, or 0. The function gives `false` for more units than there is room for. */
  translator(table: Uint8Array): (units: Uint8Array, start: number, end: number) => boolean {
    const { copy } = this;
    const translate = this.load(translating(table));
    return (units, start, end) => {
      if (end - start > copy.length) return false;
      // From shared memory `set` copies byte by byte unless both sides are aligned alike, and `fill` does not.
      copy.fill(units.subarray(start, end), 0, end - start);
      translate(copy.byteOffset, copy.byteOffset + end - start);
      this.shift = copy.byteOffset - start;
      return true;
    };
  }

  /** The function takes a record's place in the copy and a place in the output, and gives where it ended, or -1. */
  printer(stretch: Stretch, first: RegExp): Run {
    return this.load(printing(stretch, first));
  }

  private load(program: string): Run {
    const module = new WebAssembly.Module(compile(program));
    return new WebAssembly.Instance(module, { own: { memory: this.memory } }).exports.run;
  }
}
