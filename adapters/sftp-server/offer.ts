import type { Socket } from 'node:net';

/** RFC 4253 lets a packet have 35,000 bytes, and the line before it 255. */
const OPENING_BYTES = 35_255;
/** A KEXINIT packet's length, padding length, type and cookie. */
const KEXINIT_HEADER = 22;
/** The packet's first lists. Those without a name are for the other direction, and in practice repeat the one before. */
const LISTS = ['key exchange', 'host keys', 'ciphers', undefined, 'integrity'];
const MOST_SHOWN = 600;

/**
 * Keeps a client's first bytes, which are not encrypted, and gives a function that says which algorithms they offer.
 * ssh2 tells that only to a debug log, which it would write for every packet.
 */
export function watchOffer(socket: Socket): () => string {
  let opening = Buffer.alloc(0);
  const keep = (chunk: Buffer): void => {
    opening = Buffer.concat([opening, chunk]).subarray(0, OPENING_BYTES);
    if (opening.length === OPENING_BYTES) socket.off('data', keep);
  };
  socket.prependListener('data', keep);
  return () => describeOffer(opening);
}

function describeOffer(opening: Buffer): string {
  const parts: string[] = [];
  let at = opening.indexOf('\n') + 1 + KEXINIT_HEADER;
  for (const list of LISTS) {
    if (at + 4 > opening.length) break;
    const end = at + 4 + opening.readUInt32BE(at);
    const names = opening.toString('latin1', at + 4, end).slice(0, MOST_SHOWN);
    if (list) parts.push(`${list} ${names.replace(/[^!-~]/g, '?')}`);
    at = end;
  }
  return parts.join('; ');
}
