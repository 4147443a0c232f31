/**
 * The single-byte code pages of records. iconv-lite has no EBCDIC, and loading it for Windows-1252, which is the
 * default for text, would slow the start of every command. The tests hold each page to glibc's iconv.
 */

/** The code point of each byte of cp037, sixteen bytes to a row. */
const CP037 = `
  00 01 02 03 9c 09 86 7f 97 8d 8e 0b 0c 0d 0e 0f
  10 11 12 13 9d 85 08 87 18 19 92 8f 1c 1d 1e 1f
  80 81 82 83 84 0a 17 1b 88 89 8a 8b 8c 05 06 07
  90 91 16 93 94 95 96 04 98 99 9a 9b 14 15 9e 1a
  20 a0 e2 e4 e0 e1 e3 e5 e7 f1 a2 2e 3c 28 2b 7c
  26 e9 ea eb e8 ed ee ef ec df 21 24 2a 29 3b ac
  2d 2f c2 c4 c0 c1 c3 c5 c7 d1 a6 2c 25 5f 3e 3f
  f8 c9 ca cb c8 cd ce cf cc 60 3a 23 40 27 3d 22
  d8 61 62 63 64 65 66 67 68 69 ab bb f0 fd fe b1
  b0 6a 6b 6c 6d 6e 6f 70 71 72 aa ba e6 b8 c6 a4
  b5 7e 73 74 75 76 77 78 79 7a a1 bf d0 dd de ae
  5e a3 a5 b7 a9 a7 b6 bc bd be 5b 5d af a8 b4 d7
  7b 41 42 43 44 45 46 47 48 49 ad f4 f6 f2 f3 f5
  7d 4a 4b 4c 4d 4e 4f 50 51 52 b9 fb fc f9 fa ff
  5c f7 53 54 55 56 57 58 59 5a b2 d4 d6 d2 d3 d5
  30 31 32 33 34 35 36 37 38 39 b3 db dc d9 da 9f
`;

/** Where each EBCDIC page differs from cp037, as `byte:code point`. */
const EBCDIC_CHANGES = {
  cp037: '',
  cp273: `
    43:7b 4a:c4 4f:21 59:7e 5a:dc 5f:5e 63:5b 6a:f6 7c:a7 a1:df b0:a2 b5:40 ba:ac bb:7c
    c0:e4 cc:a6 d0:fc dc:7d e0:d6 ec:5c fc:5d`,
  cp285: '4a:24 5b:a3 a1:203e b0:a2 b1:5b ba:5e bc:7e',
  cp297: `
    44:40 48:5c 4a:b0 4f:21 51:7b 54:7d 5a:a7 5f:5e 6a:f9 79:b5 7b:a3 7c:e0 90:5b a0:60
    a1:a8 b0:a2 b1:23 b5:5d ba:ac bb:7c bd:7e c0:e9 d0:e8 dd:a6 e0:e7`,
  cp500: '4a:5b 4f:21 5a:5d 5f:5e b0:a2 ba:ac bb:7c',
  cp1047: '5f:5e ad:5b b0:ac ba:dd bb:a8 bd:5d',
  cp1140: '9f:20ac',
};

/** Where Windows-1252 differs from Latin-1. The other bytes from 0x80 to 0x9F stand for nothing. */
const WINDOWS_1252_CHANGES = `
  80:20ac 82:201a 83:192 84:201e 85:2026 86:2020 87:2021 88:2c6 89:2030 8a:160 8b:2039 8c:152 8e:17d 91:2018
  92:2019 93:201c 94:201d 95:2022 96:2013 97:2014 98:2dc 99:2122 9a:161 9b:203a 9c:153 9e:17e 9f:178`;

/** A code point beyond Unicode, which stands for a byte that is no character or for a malformed sequence. */
export const NO_CHARACTER = 0x110000;

export type EbcdicPage = keyof typeof EBCDIC_CHANGES;
export type CodePage = EbcdicPage | 'ascii' | 'latin1' | 'windows-1252';

export const EBCDIC_PAGES = Object.keys(EBCDIC_CHANGES) as readonly EbcdicPage[];

/** The code point of each of a page's 256 bytes. */
export function codePageTable(page: CodePage): Uint32Array {
  const latin1 = Uint32Array.from({ length: 256 }, (_, byte) => byte);
  if (page === 'latin1') return latin1;
  if (page === 'ascii') return latin1.fill(NO_CHARACTER, 0x80);
  if (page === 'windows-1252')
    return applyChanges(latin1.fill(NO_CHARACTER, 0x80, 0xa0), WINDOWS_1252_CHANGES);
  return applyChanges(Uint32Array.from(hexNumbers(CP037)), EBCDIC_CHANGES[page]);
}

/** EBCDIC bytes as text. A mainframe ends a line with NEL, which becomes LF. */
export function decodeEbcdic(bytes: Uint8Array, page: EbcdicPage): string {
  const codePoints = codePageTable(page);
  const utf16 = Buffer.allocUnsafe(2 * bytes.length);
  bytes.forEach((byte, at) => utf16.writeUInt16LE(codePoints[byte] as number, 2 * at));
  return utf16.toString('utf16le').replaceAll('\x85', '\n');
}

function applyChanges(table: Uint32Array, changes: string): Uint32Array {
  for (const [, byte = '', codePoint = ''] of changes.matchAll(/(\w+):(\w+)/g))
    table[parseInt(byte, 16)] = parseInt(codePoint, 16);
  return table;
}

function hexNumbers(text: string): number[] {
  return Array.from(text.matchAll(/\w+/g), ([digits]) => parseInt(digits, 16));
}
