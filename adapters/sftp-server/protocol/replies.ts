import { constants } from 'node:fs';
import type { Attributes, Entry } from '../files/attributes.js';
import { ATTRIBUTE, MAX_PACKET } from './requests.js';

const REPLY = { version: 2, status: 101, handle: 102, data: 103, name: 104, attributes: 105, extended: 201 };
const DATA_HEADER = 13;

/** Collects replies in one reused buffer, so that many small ones leave together and file data is read in place. */
export class Replies {
  readonly #buffer = Buffer.allocUnsafe(2 * MAX_PACKET);
  #end = 0;

  /** Whether the next reply might not fit. */
  get isFull(): boolean {
    return this.#end > MAX_PACKET - 8192;
  }

  /** The bytes are valid until the next reply is added. */
  take(): Buffer {
    const collected = this.#buffer.subarray(0, this.#end);
    this.#end = 0;
    return collected;
  }

  version(version: number, extensions: readonly string[]): void {
    this.#packet(REPLY.version, version, () => {
      for (const name of extensions) this.#texts(name, '1');
    });
  }

  status(id: number, status: number, message: string): void {
    this.#packet(REPLY.status, id, () => {
      this.#uint32(status);
      this.#texts(message, 'en');
    });
  }

  handle(id: number, handle: string): void {
    this.#packet(REPLY.handle, id, () => this.#texts(handle));
  }

  /** Where the bytes of the next `data` reply are to be put. */
  roomForData(length: number): Buffer {
    return this.#buffer.subarray(this.#end + DATA_HEADER, this.#end + DATA_HEADER + length);
  }

  data(id: number, length: number): void {
    this.#packet(REPLY.data, id, () => {
      this.#uint32(length);
      this.#end += length;
    });
  }

  names(id: number, entries: readonly Entry[]): void {
    this.#packet(REPLY.name, id, () => {
      this.#uint32(entries.length);
      for (const entry of entries) {
        this.#texts(entry.name, longName(entry));
        this.#attributes(entry);
      }
    });
  }

  path(id: number, path: string): void {
    this.#packet(REPLY.name, id, () => {
      this.#uint32(1);
      this.#texts(path, path);
      this.#uint32(0);
    });
  }

  attributes(id: number, attributes: Attributes): void {
    this.#packet(REPLY.attributes, id, () => this.#attributes(attributes));
  }

  numbers(id: number, numbers: readonly number[]): void {
    this.#packet(REPLY.extended, id, () => numbers.forEach((number) => this.#uint64(number)));
  }

  #packet(type: number, id: number, writeBody: () => void): void {
    const start = this.#end;
    this.#end = this.#buffer.writeUInt8(type, start + 4);
    this.#uint32(id);
    writeBody();
    this.#buffer.writeUInt32BE(this.#end - start - 4, start);
  }

  #attributes({ size, mode, modifiedMs }: Attributes): void {
    const seconds = (modifiedMs / 1000) >>> 0;
    this.#uint32(ATTRIBUTE.size | ATTRIBUTE.owner | ATTRIBUTE.mode | ATTRIBUTE.times);
    this.#uint64(size);
    for (const field of [0, 0, mode, seconds, seconds]) this.#uint32(field);
  }

  #uint32(value: number): void {
    this.#end = this.#buffer.writeUInt32BE(value, this.#end);
  }

  #uint64(value: number): void {
    this.#end = this.#buffer.writeBigUInt64BE(BigInt(value), this.#end);
  }

  #texts(...texts: string[]): void {
    for (const text of texts) {
      this.#uint32(Buffer.byteLength(text));
      this.#end += this.#buffer.write(text, this.#end);
    }
  }
}

/** The line of `ls -l`, which some clients show and some parse. */
function longName({ name, size, mode, modifiedMs }: Entry): string {
  const kind = mode & constants.S_IFDIR ? 'd' : '-';
  const rights = [...'rwxrwxrwx'].map((right, bit) => (mode & (0o400 >> bit) ? right : '-')).join('');
  const [, day, month, , time = ''] = new Date(modifiedMs).toUTCString().split(' ');
  const when = `${month} ${day} ${time.slice(0, 5)}`;
  return `${kind}${rights}    1 sftp     sftp     ${String(size).padStart(12)} ${when} ${name}`;
}
