import { StringDecoder } from 'node:string_decoder';
import { crc32 } from 'node:zlib';
import { Inflate } from 'fflate';
import { FileError } from '../../common/errors/errors.js';
import { mebibytes } from '../model/limits.js';
import type { ByteSource } from '../../common/io/source.js';

const END_OF_DIRECTORY = Buffer.from('PK\x05\x06', 'latin1');
const ZIP64_END_OF_DIRECTORY = Buffer.from('PK\x06\x06', 'latin1');
/** A size or offset with this value does not fit in 32 bits, and stands in a ZIP64 field instead. */
const IN_ZIP64_FIELD = 0xffffffff;
/** The end record of the directory is followed by a comment of at most 64 KiB. */
const TAIL_BYTES = 66_000;
const LARGEST_DIRECTORY = 2 ** 24;
/** Deflate expands at most about a thousandfold, so this bounds what is in memory at once. */
const PACKED_CHUNK_BYTES = 16 * 1024;

interface Entry {
  readonly isDeflated: boolean;
  readonly crc: number;
  readonly size: number;
  readonly packedSize: number;
  readonly offset: number;
}

export function damaged(cause: string): FileError {
  return new FileError('workbook', `the workbook is damaged or cut short: ${cause}`);
}

/** Reads a zip file by its directory, so that its parts can be streamed in any order. */
export class Archive {
  private readonly entries = new Map<string, Entry>();

  constructor(private readonly source: ByteSource) {
    try {
      this.readDirectory();
    } catch (error) {
      throw error instanceof RangeError ? damaged('its directory cannot be read') : error;
    }
  }

  has(name: string): boolean {
    return this.entries.has(name.toLowerCase());
  }

  /** A part's text, which is checked against its stated size and checksum as it goes. */
  *text(name: string, limit: number): Iterable<string> {
    const entry = this.entries.get(name.toLowerCase());
    if (!entry) throw damaged(`it has no part ${name}`);
    if (entry.size > limit)
      throw new FileError(
        'limit',
        `${name} in the workbook unpacks to more than the limit of ${mebibytes(limit)}; save the sheet as CSV`,
      );
    const decoder = new StringDecoder('utf8');
    let size = 0;
    let crc = 0;
    for (const bytes of this.unpack(entry, name)) {
      size += bytes.length;
      if (size > entry.size) throw damaged(`${name} is larger than it says`);
      if (bytes.length > 0) crc = crc32(bytes, crc);
      yield decoder.write(bytes);
    }
    if (size !== entry.size || crc !== entry.crc) throw damaged(`${name} fails its checksum`);
  }

  private *unpack(entry: Entry, name: string): Iterable<Uint8Array> {
    const header = this.source.bytes(entry.offset, 30);
    if (header.length < 30) throw damaged(`${name} is missing`);
    const start = entry.offset + 30 + header.readUInt16LE(26) + header.readUInt16LE(28);
    const chunks = this.source.chunks(
      start,
      Math.min(start + entry.packedSize, this.source.size),
      PACKED_CHUNK_BYTES,
    );
    if (!entry.isDeflated) return yield* chunks;
    const ready: Uint8Array[] = [];
    const inflate = new Inflate((bytes) => ready.push(bytes));
    let left = entry.packedSize;
    for (const chunk of chunks) {
      try {
        inflate.push(chunk, (left -= chunk.length) === 0);
      } catch {
        throw damaged(`${name} cannot be unpacked`);
      }
      yield* ready.splice(0);
    }
  }

  private readDirectory(): void {
    const tail = this.source.bytes(Math.max(0, this.source.size - TAIL_BYTES), TAIL_BYTES);
    const end = tail.lastIndexOf(END_OF_DIRECTORY);
    if (end < 0) throw damaged('it has no directory');
    let size = tail.readUInt32LE(end + 12);
    let start = tail.readUInt32LE(end + 16);
    if (size === IN_ZIP64_FIELD || start === IN_ZIP64_FIELD) {
      const wideEnd = tail.lastIndexOf(ZIP64_END_OF_DIRECTORY, end);
      size = Number(tail.readBigUInt64LE(wideEnd + 40));
      start = Number(tail.readBigUInt64LE(wideEnd + 48));
    }
    const directory = this.source.bytes(start, Math.min(size, LARGEST_DIRECTORY));
    for (let at = 0; at < directory.length;) {
      const nameEnd = at + 46 + directory.readUInt16LE(at + 28);
      const extraEnd = nameEnd + directory.readUInt16LE(at + 30);
      const name = directory.toString('utf8', at + 46, nameEnd).replaceAll('\\', '/');
      this.entries.set(
        name.toLowerCase(),
        parseEntry(directory.subarray(at), directory.subarray(nameEnd, extraEnd)),
      );
      at = extraEnd + directory.readUInt16LE(at + 32);
    }
  }
}

function parseEntry(header: Buffer, extra: Buffer): Entry {
  // Each extra field is an id, a length and data. That with id 1 lists, in this order, the values that did not fit.
  let field = 0;
  while (field + 4 <= extra.length && extra.readUInt16LE(field) !== 1)
    field += 4 + extra.readUInt16LE(field + 2);
  let wideValues = 0;
  const readValue = (offset: number): number => {
    const value = header.readUInt32LE(offset);
    return value === IN_ZIP64_FIELD ? Number(extra.readBigUInt64LE(field + 4 + 8 * wideValues++)) : value;
  };
  const size = readValue(24);
  const packedSize = readValue(20);
  const offset = readValue(42);
  return {
    isDeflated: header.readUInt16LE(10) !== 0,
    crc: header.readUInt32LE(16),
    size,
    packedSize,
    offset,
  };
}
