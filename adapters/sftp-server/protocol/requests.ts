import { Refusal, STATUS } from '../../sftp-common/status.js';

/** The packets of SFTP version 3 (draft-ietf-secsh-filexfer-02) that a client sends and this server serves. */
export const REQUEST = {
  init: 1,
  open: 3,
  close: 4,
  read: 5,
  write: 6,
  lstat: 7,
  fstat: 8,
  setstat: 9,
  fsetstat: 10,
  opendir: 11,
  readdir: 12,
  remove: 13,
  mkdir: 14,
  rmdir: 15,
  realpath: 16,
  stat: 17,
  rename: 18,
  extended: 200,
} as const;

export const ATTRIBUTE = { size: 1, owner: 2, mode: 4, times: 8 } as const;

/** OpenSSH's limits, which clients take for granted. */
export const MAX_PACKET = 256 * 1024;
export const MAX_DATA = MAX_PACKET - 1024;

/** One packet, whose fields are read in order. */
export class Request {
  readonly type: number;
  /** For `init`, the client's version. */
  readonly id: number;
  #at = 5;

  constructor(private readonly packet: Buffer) {
    this.type = packet.readUInt8(0);
    this.id = packet.readUInt32BE(1);
  }

  uint32(): number {
    return this.packet.readUInt32BE(this.#advance(4));
  }

  uint64(): number {
    const value = this.uint32() * 2 ** 32 + this.uint32();
    if (!Number.isSafeInteger(value)) throw new Refusal(STATUS.badMessage, 'The offset or size is too large');
    return value;
  }

  bytes(): Buffer {
    const start = this.#advance(this.uint32());
    return this.packet.subarray(start, this.#at);
  }

  text(): string {
    return this.bytes().toString();
  }

  /** The size in a set of attributes. A partner's owners, modes and times are not kept. */
  sizeAttribute(): number | undefined {
    return this.uint32() & ATTRIBUTE.size ? this.uint64() : undefined;
  }

  #advance(length: number): number {
    const start = this.#at;
    this.#at += length;
    if (this.#at > this.packet.length) throw new Refusal(STATUS.badMessage, 'The request is cut short');
    return start;
  }
}

/** Cuts a stream into requests. Each is valid only until the next is asked for, as they share one buffer. */
export class RequestSplitter {
  readonly #buffer = Buffer.allocUnsafe(4 + MAX_PACKET);
  #filled = 0;

  *split(chunk: Buffer): Generator<Request> {
    for (let at = 0; at < chunk.length;) {
      const wanted = this.#filled < 4 ? 4 : 4 + this.#packetLength();
      const copied = chunk.copy(this.#buffer, this.#filled, at, at + wanted - this.#filled);
      at += copied;
      this.#filled += copied;
      if (wanted === 4 || this.#filled < wanted) continue;
      this.#filled = 0;
      yield new Request(this.#buffer.subarray(4, wanted));
    }
  }

  #packetLength(): number {
    const length = this.#buffer.readUInt32BE(0);
    if (length < 5 || length > MAX_PACKET) throw new Refusal(STATUS.badMessage, 'This is not an SFTP packet');
    return length;
  }
}
