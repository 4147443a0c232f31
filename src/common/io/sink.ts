import { closeSync, fsyncSync, openSync, writeSync } from 'node:fs';

const BUFFERED_CHARACTERS = 32 * 1024;

/** A path for a new file, or a descriptor that is already open and stays so, such as standard output. */
export type SinkTarget = string | number;

/** Buffers text on its way to a file. It blocks, so that a slow reader cannot make memory grow. */
export class TextSink {
  private descriptor: number | undefined;
  private pending = '';

  constructor(private readonly destination: SinkTarget) {
    this.descriptor = typeof destination === 'number' ? destination : openSync(destination, 'w');
  }

  text(text: string): void {
    this.pending += text;
    if (this.pending.length >= BUFFERED_CHARACTERS) this.flush();
  }

  bytes(bytes: Uint8Array): void {
    this.flush();
    this.writeAll(bytes);
  }

  /** The file's descriptor. Anything else that writes to it must wait until this buffer is flushed. */
  get openDescriptor(): number {
    if (this.descriptor === undefined) throw new Error('the table is closed');
    return this.descriptor;
  }

  close(): void {
    this.flush();
    if (typeof this.destination === 'string' && this.descriptor !== undefined) fsyncSync(this.descriptor);
    this.abandon();
  }

  /** Closes the file without writing what is buffered. */
  abandon(): void {
    if (typeof this.destination === 'string' && this.descriptor !== undefined) closeSync(this.descriptor);
    this.descriptor = undefined;
  }

  private flush(): void {
    if (this.pending === '') return;
    const bytes = Buffer.from(this.pending);
    this.pending = '';
    this.writeAll(bytes);
  }

  private writeAll(bytes: Uint8Array): void {
    const descriptor = this.openDescriptor;
    for (let done = 0; done < bytes.length;) {
      try {
        done += writeSync(descriptor, bytes, done);
      } catch (error) {
        // Node makes a pipe non-blocking, so when it is full, sleep for a millisecond and try again.
        if ((error as NodeJS.ErrnoException).code !== 'EAGAIN') throw error;
        Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 1);
      }
    }
  }
}
