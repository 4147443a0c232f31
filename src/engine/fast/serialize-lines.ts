import type { Units } from '../../common/encoding/charset.js';
import type { Format, RecordType } from '../../format/model/format.js';
import type { RecordBatch } from '../../record/codec/batch.js';
import type { Codec } from '../../record/codec/codec.js';
import type { RecordCursor } from '../../record/file/file.js';
import { compileStructure } from '../../record/layout/structure.js';
import type { RowTypes } from '../../table/model/columns.js';
import type { TableKind } from '../../table/model/table.js';
import { csvTemplate, jsonTemplate, type LineTemplate } from './line-templates.js';
import { compileSerializer, longestLine, type Serialize, SerializerContext } from './serialize-record.js';

const CHUNK = 256 * 1024;
/** Beyond these limits, compiling a serializer costs more than it saves. */
const MOST_PARTS = 4_000;
const LONGEST_LINE = 16 * 2 ** 20;

export interface LineOptions {
  readonly kind: TableKind;
  readonly raw?: boolean;
}

/** A second thread that takes over all the writing and some of the serializing. It keeps its work in order. */
export interface SecondThread {
  readonly isReady: boolean;
  wants(batch: RecordBatch): boolean;
  addBatch(batch: RecordBatch, type: RecordType): void;
  addLines(lines: Buffer): void;
  /** Returns once everything is written. */
  drain(): void;
}

interface Line extends LineTemplate {
  /** The ending of a record that has no unmapped bytes. */
  readonly usualEnding: Buffer;
}

/** Writes CSV or JSON Lines straight from records' bytes. The lines equal those that the table writers make of the values. */
export class LineSerializer {
  private readonly lines = new Map<RecordType, Line>();
  private readonly compiled = new Map<Codec, Serialize>();
  private readonly context: SerializerContext;
  /** The second thread has been given work since it was last drained. */
  private isThreadInUse = false;

  constructor(
    format: Format,
    types: RowTypes,
    { kind, raw = false }: LineOptions,
    private readonly write: (bytes: Buffer) => void,
    private readonly thread?: SecondThread,
  ) {
    let room = 0;
    for (const type of kind === 'csv' || kind === 'jsonl' ? format.records : []) {
      const template = kind === 'csv' ? csvTemplate(types, type.name, raw) : jsonTemplate(types, type.name);
      if (template.parts.length > MOST_PARTS) continue;
      const longest = longestLine(template.parts, compileStructure(type).root);
      if (longest > LONGEST_LINE) continue;
      const usualEnding = Buffer.from(template.ending(undefined));
      this.lines.set(type, { ...template, usualEnding });
      room = Math.max(room, longest + usualEnding.length + '""'.length);
    }
    this.context = new SerializerContext(CHUNK + room);
  }

  accepts(type: RecordType): boolean {
    return this.lines.has(type);
  }

  /** Adds the cursor's record. For a type that is not accepted, it flushes and returns `false`: the caller writes that row. */
  addRecord(cursor: RecordCursor, type: RecordType, unmappedBytes: string | undefined): boolean {
    const line = this.lines.get(type);
    if (!line) {
      this.flush();
      return false;
    }
    const { codec, units, start, wellFormed } = cursor.atFullSize(type);
    const ending = unmappedBytes === undefined ? line.usualEnding : Buffer.from(line.ending(unmappedBytes));
    this.context.readFrom(units, wellFormed);
    this.addLine(line, this.serializerFor(codec, line), units, start, ending);
    return true;
  }

  /** Adds records of an accepted type that have no unmapped bytes. */
  addBatch(batch: RecordBatch, type: RecordType): void {
    const line = this.lines.get(type);
    if (!line) throw new Error(`${type.name} records are not serialized from their bytes`);
    if (this.thread?.isReady && this.thread.wants(batch)) {
      this.emptyBuffer();
      return this.thread.addBatch(batch, type);
    }
    const { codec, units, starts, count, wellFormed } = batch;
    const serialize = this.serializerFor(codec, line);
    this.context.readFrom(units, wellFormed);
    for (let index = 0; index < count; index++)
      this.addLine(line, serialize, units, starts[index] as number, line.usualEnding);
  }

  /** Adds lines that another thread has serialized. */
  addLines(lines: Buffer): void {
    const { context } = this;
    if (context.at + lines.length <= CHUNK) context.at += lines.copy(context.out, context.at);
    else {
      this.flush();
      this.write(lines);
    }
  }

  /** Returns once everything is written. */
  flush(): void {
    if (!this.isThreadInUse) return this.writeBuffer();
    this.emptyBuffer();
    this.thread?.drain();
    this.isThreadInUse = false;
  }

  private serializerFor(codec: Codec, line: Line): Serialize {
    let serialize = this.compiled.get(codec);
    if (!serialize) this.compiled.set(codec, (serialize = compileSerializer(codec, line, this.context)));
    return serialize;
  }

  private addLine(line: Line, serialize: Serialize, units: Units, start: number, ending: Buffer): void {
    const { context } = this;
    const { out } = context;
    if (context.at >= CHUNK) this.emptyBuffer();
    const lineStart = context.at;
    context.start = start;
    serialize(units, start, context);
    if (context.at - lineStart + ending.length === line.blankLength) {
      out.copyWithin(lineStart + 2, lineStart, context.at);
      context.at += out.write('""', lineStart);
    }
    if (context.at + ending.length <= out.length)
      for (let index = 0; index < ending.length; index++) out[context.at++] = ending[index] ?? 0;
    else {
      this.flush();
      this.write(ending);
    }
  }

  /** Passes the buffer to the second thread if that is ready, and otherwise writes it. */
  private emptyBuffer(): void {
    const { thread } = this;
    if (!thread?.isReady) return this.writeBuffer();
    // An empty write makes the table writer flush its own rows, which must come before the thread's.
    if (!this.isThreadInUse) this.write(Buffer.alloc(0));
    this.isThreadInUse = true;
    thread.addLines(this.takeBuffer());
  }

  private writeBuffer(): void {
    if (this.context.at > 0) this.write(this.takeBuffer());
  }

  private takeBuffer(): Buffer {
    const { out, at } = this.context;
    this.context.at = 0;
    return out.subarray(0, at);
  }
}
