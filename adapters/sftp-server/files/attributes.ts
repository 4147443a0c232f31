import { constants, type Stats } from 'node:fs';

export interface Attributes {
  readonly size: number;
  readonly mode: number;
  readonly modifiedMs: number;
}

export interface Entry extends Attributes {
  readonly name: string;
}

export interface Listing {
  readonly attributes: Attributes;
  readonly unread: Entry[];
}

/** A partner is shown fixed modes, never this machine's. Clients copy a file's mode to what they download. */
export function fileAttributes(size: number, modifiedMs: number): Attributes {
  return { size, modifiedMs, mode: constants.S_IFREG | 0o640 };
}

export function folderAttributes(modifiedMs: number): Attributes {
  return { size: 0, modifiedMs, mode: constants.S_IFDIR | 0o750 };
}

/** Gives `undefined` for links, pipes and devices: to a partner they do not exist. */
export function toAttributes(stats: Stats | undefined): Attributes | undefined {
  if (stats?.isFile()) return fileAttributes(stats.size, stats.mtimeMs);
  return stats?.isDirectory() ? folderAttributes(stats.mtimeMs) : undefined;
}
