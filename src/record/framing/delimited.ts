import type { Encoding } from '../../common/encoding/encodings.js';
import { FileError } from '../../common/errors/errors.js';
import type { Delimiting } from '../file/file.js';
import { LIMITS } from '../layout/layout.js';
import { getCharset } from '../../common/encoding/charset.js';
import { encodeText } from '../../common/encoding/unicode.js';
import { Framer } from './framer.js';
import { endOfText } from './lines.js';
import { Window, type InputBytes } from './window.js';

const PIECE_BYTES = 64 * 1024;
const DECODER_LABELS: Partial<Record<Encoding, string>> = {
  utf8: 'utf-8',
  utf16le: 'utf-16le',
  utf16be: 'utf-16be',
};

/** Records that a format cuts out of the file's text by itself. It sees every EBCDIC line end as `\n`. */
export class DelimitedFramer extends Framer {
  private readonly records: Iterator<string>;
  private upcoming: IteratorResult<string> | undefined = undefined;
  /** The text that the format has been given beyond its last record. The next record's offset is found in it. */
  private unclaimed = '';
  private unclaimedOffset: number;

  constructor(
    input: InputBytes,
    first: number,
    private readonly encoding: Encoding,
    private readonly delimiting: Delimiting,
  ) {
    super(new Window(input, first, endOfText(input, first, 'lines', encoding)));
    this.unclaimedOffset = first;
    this.records = delimiting.split(this.pieces())[Symbol.iterator]();
  }

  next(): boolean {
    const record = this.upcoming ?? this.records.next();
    this.upcoming = undefined;
    if (record.done) return false;
    this.bytes = this.encoded(record.value);
    this.end = this.bytes.length;
    this.number++;
    const index = this.unclaimed.indexOf(record.value);
    this.offset =
      this.unclaimedOffset + (index > 0 ? this.encoded(this.unclaimed.slice(0, index)).length : 0);
    this.unclaimedOffset = this.offset + this.end;
    this.unclaimed = this.unclaimed.slice(Math.max(index, 0) + record.value.length);
    return true;
  }

  override isLast(): boolean {
    return (this.upcoming ??= this.records.next()).done === true;
  }

  override isAscii(): boolean {
    return false;
  }

  framedBytes(): Buffer {
    return Buffer.concat([this.bytes, this.encoded(this.delimiting.between('', undefined))]);
  }

  private *pieces(): Generator<string> {
    const { window, encoding } = this;
    const charset = getCharset(encoding);
    const decoder = charset.wide ? new TextDecoder(DECODER_LABELS[encoding], { ignoreBOM: true }) : undefined;
    while (window.remaining > 0) {
      window.need(PIECE_BYTES);
      const bytes = window.bytes.subarray(window.at, window.at + PIECE_BYTES);
      window.at += bytes.length;
      let text =
        decoder?.decode(bytes, { stream: window.remaining > 0 }) ?? charset.text(bytes, 0, bytes.length);
      if (charset.ebcdic) text = text.replaceAll('\u0085', '\n');
      if (text.includes('\ufffd'))
        throw new FileError(
          'bad-character',
          `the file has a byte that is not ${encoding}; pass the right --encoding`,
        );
      if (this.unclaimed.length > LIMITS.recordLength)
        throw new FileError(
          'line-too-long',
          `the record is longer than the limit of ${LIMITS.recordLength} bytes`,
          this.number + 1,
        );
      this.unclaimed += text;
      yield text;
    }
  }

  private encoded(text: string): Buffer {
    return encodeText(text, this.encoding) ?? Buffer.alloc(0);
  }
}
