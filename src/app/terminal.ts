import { wallTime } from '../common/values/dates.js';
import type { Transfer } from '../storage/database/tables.js';

export const EXIT = { done: 0, dataFailed: 1, wrongUsage: 2 } as const;

/** Escapes control characters. Partners choose file names, and a name must not drive the terminal. */
export function printable(text: string): string {
  return text.replace(
    /[\p{Cc}\p{Bidi_Control}]/gu,
    (character) => `\\u{${character.charCodeAt(0).toString(16)}}`,
  );
}

export function print(lines: readonly string[]): void {
  process.stdout.write(lines.map((line) => `${printable(line)}\n`).join(''));
}

/** Pads the cells of each row so that the columns line up. */
export function alignColumns(rows: readonly (readonly string[])[]): string[] {
  const widths: number[] = [];
  for (const row of rows)
    row.forEach((cell, index) => (widths[index] = Math.max(widths[index] ?? 0, cell.length)));
  return rows.map((row) =>
    row
      .map((cell, index) => cell.padEnd(widths[index] ?? 0))
      .join('  ')
      .trimEnd(),
  );
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

/** The table of `crossdock log`. */
export function tabulateTransfers(transfers: readonly Transfer[], zone: string): string[] {
  if (transfers.length === 0) return ['No transfers.'];
  const rows = transfers.map(({ id, receivedAt, route, file, status, read, written, rejected, reason }) => {
    const received = wallTime(new Date(receivedAt), zone).replace('T', ' ');
    const note = reason ?? (rejected ? `${rejected} rejected and skipped` : '');
    return [id, received, route, file, status, read, written, note].map((cell) => printable(`${cell ?? ''}`));
  });
  return alignColumns([['ID', 'RECEIVED', 'ROUTE', 'FILE', 'STATUS', 'READ', 'WRITTEN', 'NOTE'], ...rows]);
}
