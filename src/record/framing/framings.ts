import { LayoutError } from '../../common/errors/errors.js';

/** `nl` is EBCDIC's 0x15, which is U+0085 in other encodings; `lf` is 0x25 in EBCDIC. */
const LINE_ENDS = { lf: '\n', crlf: '\r\n', nl: '\u0085', cr: '\r' } as const;

/** The byte layouts of a record descriptor word. IBM's is big-endian and counts its own four bytes. */
export const DESCRIPTORS = {
  rdw: { littleEndian: false, countsItself: true },
  'rdw-exclusive': { littleEndian: false, countsItself: false },
  'rdw-le': { littleEndian: true, countsItself: true },
  'rdw-le-exclusive': { littleEndian: true, countsItself: false },
} as const;

export type LineFraming = 'lines' | keyof typeof LINE_ENDS;
export type DescriptorFraming = 'bdw' | keyof typeof DESCRIPTORS;
export type Framing = 'fixed' | LineFraming | DescriptorFraming;

export const FRAMINGS = [
  'fixed',
  'lines',
  ...Object.keys(LINE_ENDS),
  ...Object.keys(DESCRIPTORS),
  'bdw',
] as readonly Framing[];

export function framingNamed(name: string): Framing {
  const framing = FRAMINGS.find((known) => known === name.toLowerCase());
  if (framing) return framing;
  throw new LayoutError(`there is no framing ${name}; the choices are ${FRAMINGS.join(', ')}`);
}

export function isLines(framing: Framing): framing is LineFraming {
  return framing === 'lines' || framing in LINE_ENDS;
}

export function hasDescriptors(framing: Framing): framing is DescriptorFraming {
  return framing !== 'fixed' && !isLines(framing);
}

/** What is written after each line. */
export function lineEndText(framing: LineFraming, ebcdic: boolean): string {
  if (framing !== 'lines') return LINE_ENDS[framing];
  return ebcdic ? LINE_ENDS.nl : LINE_ENDS.lf;
}
