import { MessageChannel, type MessagePort, receiveMessageOnPort, Worker } from 'node:worker_threads';
import type { RecordBatch } from '../../../record/codec/batch.js';
import { ENCODINGS } from '../../../common/encoding/encodings.js';
import type { Format, RecordType } from '../../../format/model/format.js';
import type { LineOptions, SecondThread } from '../serialize-lines.js';
import { COUNTER, HEADER, KIND, Ring, SLOT_BYTES, SLOTS, STATE } from './ring.js';

/** What the thread needs to write the same lines as the main thread. */
export interface ThreadSetup extends LineOptions {
  readonly format: Format;
  readonly withBytes: boolean;
  /** The table's file descriptor. It must stay open until the thread has been stopped. */
  readonly descriptor: number;
}

export interface ThreadData {
  readonly memory: SharedArrayBuffer;
  /** Carries the setup to the thread, and a failure back. */
  readonly port: MessagePort;
}

/** Handing over a smaller batch costs more than serializing it. */
const SMALLEST_BATCH = 32;
/** With this many jobs waiting the thread has enough to do, and the main thread serializes batches itself. */
const MOST_WAITING = SLOTS / 2;

/** Runs a thread that serializes batches and writes the table, while the main thread reads and checks. */
export class SerializerThread implements SecondThread {
  private readonly ring = new Ring();
  private readonly channel = new MessageChannel();
  private readonly worker: Worker;
  private types: readonly RecordType[] = [];
  private posted = 0;

  /** The thread is slow to start, so it is created early and gets its setup later, from `begin`. */
  constructor() {
    const workerData: ThreadData = { memory: this.ring.memory, port: this.channel.port2 };
    this.worker = new Worker(new URL('./worker.js', import.meta.url), {
      workerData,
      transferList: [workerData.port],
    });
    // A thread that cannot start is never ready, and the main thread does all of the work.
    this.worker.on('error', () => undefined);
  }

  begin(setup: ThreadSetup): void {
    const { id, title, provenance, encoding, framing } = setup.format;
    this.types = setup.format.records;
    // Functions cannot go to another thread, and serializing needs none.
    const records = this.types.map(({ check, ...data }) => data);
    this.channel.port1.postMessage({
      ...setup,
      format: { id, title, provenance, encoding, framing, records },
    });
  }

  get isReady(): boolean {
    return Atomics.load(this.ring.counters, COUNTER.state) !== STATE.starting;
  }

  wants({ count, starts }: RecordBatch): boolean {
    const waiting = this.posted - Atomics.load(this.ring.counters, COUNTER.done);
    const length = (starts[count] as number) - (starts[0] as number);
    return count >= SMALLEST_BATCH && length <= SLOT_BYTES && waiting < MOST_WAITING;
  }

  addBatch({ units, count, starts, wellFormed, codec }: RecordBatch, type: RecordType): void {
    const { header, start } = this.freeSlot();
    const first = starts[0] as number;
    this.put(units.subarray(first, starts[count]), start);
    header.set([
      this.types.indexOf(type),
      count,
      Number(wellFormed),
      ENCODINGS.indexOf(codec.charset.encoding),
    ]);
    for (let index = 0; index <= count; index++)
      header[HEADER.starts + index] = start + (starts[index] as number) - first;
    this.post();
  }

  addLines(lines: Buffer): void {
    for (let at = 0; at < lines.length; at += SLOT_BYTES) {
      const { header, start } = this.freeSlot();
      const part = lines.subarray(at, at + SLOT_BYTES);
      this.put(part, start);
      header.set([KIND.lines, part.length]);
      this.post();
    }
  }

  drain(): void {
    this.freeSlot().header.set([KIND.flush]);
    this.post();
    this.waitUntilDone(this.posted);
  }

  async stop(): Promise<void> {
    await this.worker.terminate();
    this.channel.port1.close();
  }

  /** Uses `fill`, because `set` copies into shared memory byte by byte unless both sides are aligned alike. */
  private put(bytes: Uint8Array | Uint32Array, start: number): void {
    this.ring.bytes.fill(bytes as Uint8Array, start, start + bytes.length);
  }

  private freeSlot(): ReturnType<Ring['slot']> {
    this.waitUntilDone(this.posted - SLOTS + 1);
    return this.ring.slot(this.posted);
  }

  private post(): void {
    this.posted++;
    this.ring.advance(COUNTER.posted);
  }

  private waitUntilDone(count: number): void {
    const { counters } = this.ring;
    for (;;) {
      const done = Atomics.load(counters, COUNTER.done);
      if (Atomics.load(counters, COUNTER.state) === STATE.failed) {
        const failure = receiveMessageOnPort(this.channel.port1)?.message as NodeJS.ErrnoException;
        throw Object.assign(new Error(failure.message), failure);
      }
      if (done >= count) return;
      this.ring.wake(COUNTER.posted);
      Atomics.wait(counters, COUNTER.done, done);
    }
  }
}
