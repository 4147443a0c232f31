import { mismatches, printingSteps, type Stretch, translationRows, VECTOR } from './plans.js';
import { PROGRAM } from './program.js';

/** The most bytes of records that are translated at once. */
const CAPACITY = 512 * 1024;
/** Enough for some ten thousand fields. */
const PLAN_BYTES = 1024 * 1024;
const PAGE = 64 * 1024;

interface Program {
  translate(rows: number, rowsEnd: number, at: number, end: number): void;
  print(badFirst: number, steps: number, stepsEnd: number, record: number, out: number): number;
}

/** The part of the WebAssembly API that is used here, which Node's own types leave out. */
declare const WebAssembly: {
  Memory: new (size: { initial: number }) => { buffer: ArrayBuffer };
  Module: new (code: Uint8Array) => object;
  Instance: new (module: object, imports: object) => { exports: Program };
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
  private readonly program: Program;
  private readonly copy: Buffer;
  private freeForPlans: Buffer;

  constructor(outputSize: number) {
    const copyStart = outputSize + VECTOR;
    const plansStart = copyStart + CAPACITY + VECTOR;
    const memory = new WebAssembly.Memory({ initial: Math.ceil((plansStart + PLAN_BYTES) / PAGE) });
    const module = new WebAssembly.Module(Buffer.from(PROGRAM, 'base64'));
    this.program = new WebAssembly.Instance(module, { own: { memory } }).exports;
    this.output = Buffer.from(memory.buffer, 0, outputSize);
    this.copy = Buffer.from(memory.buffer, copyStart, CAPACITY);
    this.freeForPlans = Buffer.from(memory.buffer, plansStart, PLAN_BYTES);
  }

  /** `table` has the ASCII byte of each unit, or 0. The function gives `false` where there is no room. */
  translator(table: Uint8Array): (units: Uint8Array, start: number, end: number) => boolean {
    const { copy, program } = this;
    const rows = this.store(translationRows(table));
    return (units, start, end) => {
      if (!rows || end - start > copy.length) return false;
      // From shared memory `set` copies byte by byte unless both sides are aligned alike, and `fill` does not.
      copy.fill(units.subarray(start, end), 0, end - start);
      program.translate(rows.start, rows.end, copy.byteOffset, copy.byteOffset + end - start);
      this.shift = copy.byteOffset - start;
      return true;
    };
  }

  /**
   * The function takes a record's place in the copy and a place in the output, and gives where it ended. It gives -1
   * if a field has a unit that the table lacks, or begins with a character that `first` does not match.
   */
  printer(stretch: Stretch, first: RegExp): (record: number, out: number) => number {
    const [badFirst, steps] = [this.store(mismatches(first)), this.store(printingSteps(stretch))];
    if (!badFirst || !steps) return () => -1;
    const { print } = this.program;
    const [table, start, end] = [badFirst.start, steps.start, steps.end];
    return (record, out) => print(table, start, end, record, out);
  }

  private store(plan: Uint8Array): { start: number; end: number } | undefined {
    const free = this.freeForPlans;
    if (plan.length > free.length) return undefined;
    free.set(plan);
    this.freeForPlans = free.subarray(plan.length);
    return { start: free.byteOffset, end: free.byteOffset + plan.length };
  }
}
