import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { RecordBatch } from '../../../record/codec/batch.js';
import { ENCODINGS } from '../../../common/encoding/encodings.js';
import type { Format, RecordType } from '../../../format/model/format.js';
import type { LineOptions, PrintHelper } from '../print-lines.js';
import * as ring from './ring.js';

/** What the thread needs to print just as this one does. */
export interface PrintOrder extends LineOptions {
  readonly format: Format;
  readonly withBytes: boolean;
  /** Of the table, which stays open until the thread has been stopped. */
  readonly descriptor: number;
}

export interface ThreadData {
  readonly memory: SharedArrayBuffer;
  /** The order comes through it, and a failure goes back. */
  readonly port: MessagePort;
}

/** Handing over a shorter run costs more than printing it. */
const SHORTEST_RUN = 32;
/** With more waiting than this, the thread has enough to do, and runs are better printed here. */
const MOST_WAITING = ring.SLOTS / 2;

/** A thread that prints runs and writes the table, while this one reads and checks. */
export class PrintThread implements PrintHelper {
  private readonly ring = new ring.Ring();
  private readonly channel = new MessageChannel();
  private readonly worker: Worker;
  private types: readonly RecordType[] = [];
  private posted = 0;

  /** It takes a while to start, so it is made before all that it needs is known. */
  constructor() {
    const workerData: ThreadData = { memory: this.ring.memory, port: this.channel.port2 };
    this.worker = new Worker(new URL('./thread.js', import.meta.url), {
      workerData,
      transferList: [workerData.port],
    });
    // A thread that cannot start is never ready, and this one does all of the work.
    this.worker.on('error', () => undefined);
  }

  begin(order: PrintOrder): void {
    const { id, title, provenance, encoding, framing } = order.format;
    this.types = order.format.records;
    // Functions cannot go to another thread, and printing needs none.
    const records = this.types.map(({ check, ...data }) => data);
    this.channel.port1.postMessage({
      ...order,
      format: { id, title, provenance, encoding, framing, records },
    });
  }

  get isReady(): boolean {
    return Atomics.load(this.ring.counters, ring.STATE) !== ring.STARTING;
  }

  wants({ count, starts }: RecordBatch): boolean {
    const waiting = this.posted - Atomics.load(this.ring.counters, ring.DONE);
    const length = (starts[count] as number) - (starts[0] as number);
    return count >= SHORTEST_RUN && length <= ring.SLOT_BYTES && waiting < MOST_WAITING;
  }

  printRun({ units, count, starts, wellFormed, codec }: RecordBatch, type: RecordType): void {
    const { heading, start } = this.freeSlot();
    const first = starts[0] as number;
    this.put(units.subarray(first, starts[count]), start);
    heading.set([
      this.types.indexOf(type),
      count,
      Number(wellFormed),
      ENCODINGS.indexOf(codec.charset.encoding),
    ]);
    for (let index = 0; index <= count; index++)
      heading[ring.STARTS + index] = start + (starts[index] as number) - first;
    this.post();
  }

  write(lines: Buffer): void {
    for (let at = 0; at < lines.length; at += ring.SLOT_BYTES) {
      const { heading, start } = this.freeSlot();
      const part = lines.subarray(at, at + ring.SLOT_BYTES);
      this.put(part, start);
      heading.set([ring.LINES, part.length]);
      this.post();
    }
  }

  drain(): void {
    this.freeSlot().heading.set([ring.FLUSH]);
    this.post();
    this.waitUntilDone(this.posted);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
    this.channel.port1.close();
  }

  /** Into shared memory `set` copies byte by byte unless both sides are aligned alike, and `fill` does not. */
  private put(bytes: Uint8Array | Uint32Array, start: number): void {
    this.ring.bytes.fill(bytes as Uint8Array, start, start + bytes.length);
  }

  private freeSlot(): ReturnType<ring.Ring['slot']> {
    this.waitUntilDone(this.posted - ring.SLOTS + 1);
    return this.ring.slot(this.posted);
  }

  private post(): void {
    this.posted++;
    this.ring.advance(ring.POSTED);
  }

  private waitUntilDone(count: number): void {
    const { counters } = this.ring;
    for (;;) {
      const done = Atomics.load(counters, ring.DONE);
      if (Atomics.load(counters, ring.STATE) === ring.FAILED) {
        const failure = receiveMessageOnPort(this.channel.port1)?.message as NodeJS.ErrnoException;
        throw Object.assign(new Error(failure.message), failure);
      }
      if (done >= count) return;
      this.ring.wake(ring.POSTED);
      Atomics.wait(counters, ring.DONE, done);
    }
  }
}
