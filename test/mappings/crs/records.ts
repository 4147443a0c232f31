import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { scratchFolder } from '../../support/scratch.js';

/** A record of this length, with each text at its column, counted from 1. */
export function line(length: number, texts: Readonly<Record<number, string>>): string {
  return Object.entries(texts).reduce((record, [column, text]) => {
    const start = Number(column) - 1;
    return record.slice(0, start) + text + record.slice(start + text.length);
  }, ' '.repeat(length));
}

export function fileOf(lines: readonly string[]): { path: string } {
  const path = join(scratchFolder(), 'input.txt');
  writeFileSync(path, lines.map((text) => `${text}\r\n`).join(''), 'latin1');
  return { path };
}
