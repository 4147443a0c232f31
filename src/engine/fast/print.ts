import type { RecordLayout } from '../../record/layout/layout.js';
import { compileStructure } from '../../record/layout/structure.js';
import type { Charset, Units } from '../../common/encoding/charset.js';
import { codecOf } from '../../record/codec/codec.js';
import { PrintCompiler } from './print-compiler.js';
import { asciiTable, type PrintPart, type PrintStyle, roomFor } from './print-parts.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import { openVectors, type Vectors } from './vectors/vectors.js';

/** Where printing goes, which generated code knows as `w`. */
export class PrintTarget {
  readonly bytes: Buffer;
  readonly words: DataView;
  readonly vectors: Vectors | undefined;
  at = 0;
  /** Of the record in hand. */
  start = 0;
  wellFormed = false;

  constructor(size: number, withVectors = false) {
    this.vectors = withVectors ? openVectors(size) : undefined;
    this.bytes = this.vectors?.output ?? Buffer.allocUnsafeSlow(size);
    this.words = new DataView(this.bytes.buffer, this.bytes.byteOffset, size);
  }
}

export type Print = (units: Units, start: number, target: PrintTarget) => void;

/** The code closes over its target, which lets V8 drop most of its checks of it. */
interface Compiled {
  readonly charset: Charset;
  readonly target: PrintTarget;
  single?: Print;
  translate?: ReturnType<Vectors['translator']>;
  translated?: Print;
}

/** Prints records of one layout as UTF-8, straight from their bytes. */
export class Printer {
  /** The most bytes that one record can print as. */
  readonly room: number;
  private compiled: Compiled | undefined;

  constructor(
    readonly layout: RecordLayout,
    private readonly parts: readonly PrintPart[],
    private readonly style: PrintStyle,
  ) {
    this.room = roomFor(parts, compileStructure(layout).root);
  }

  forRecord(charset: Charset, target: PrintTarget): Print {
    const compiled = this.compiledFor(charset, target);
    return (compiled.single ??= this.compile(compiled));
  }

  /** What it gives serves until the target's next run. */
  forRun({ codec: { charset }, units, starts, count }: RecordBatch, target: PrintTarget): Print {
    const compiled = this.compiledFor(charset, target);
    compiled.translate ??= target.vectors?.translator(asciiTable(charset, this.style.rest));
    return compiled.translate?.(units as Uint8Array, starts[0] as number, starts[count] as number)
      ? (compiled.translated ??= this.compile(compiled, target.vectors))
      : this.forRecord(charset, target);
  }

  private compiledFor(charset: Charset, target: PrintTarget): Compiled {
    if (this.compiled?.charset !== charset || this.compiled.target !== target)
      this.compiled = { charset, target };
    return this.compiled;
  }

  private compile({ charset, target }: Compiled, vectors?: Vectors): Print {
    const { fields, structure } = codecOf(this.layout, charset);
    const compiler = new PrintCompiler(fields, this.style, target);
    return compiler.source.compile(compiler.procedure(this.parts, structure.root, vectors)) as Print;
  }
}
