import {
  chmodSync,
  chownSync,
  readFileSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import type { Document } from 'yaml';
import { toConfigFile } from './file.js';
import { configPath, parseConfig } from './load.js';

/** The config's text as a tree that keeps its comments, with every scalar as it was written. */
export function configDocument(text: string): Document {
  return toConfigFile(text).document;
}

/** Rewrites the config atomically, keeping its owner and mode, and only if the result is valid. */
export function editConfig(home: string, edit: (document: Document) => void): void {
  const path = realpathSync(configPath(home));
  const before = readFileSync(path, 'utf8');
  const document = configDocument(before);
  edit(document);
  const after = restoreSpacing(before, document.toString({ lineWidth: 0 }));
  parseConfig(after);
  const { mode, uid, gid } = statSync(path);
  const draft = `${path}.${process.pid}.tmp`;
  try {
    writeFileSync(draft, after, { mode: 0o600, flush: true });
    chmodSync(draft, mode);
    if (process.getuid?.() === 0) chownSync(draft, uid, gid);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** The YAML library respaces brackets and comments. A line that differs in no other way is put back as it was. */
function restoreSpacing(before: string, after: string): string {
  const unspaced = (line: string): string => line.replace(/(?<=\S) +(?=[#\]}])|(?<=[[{]) +/g, '');
  const originals = before.split(/\r?\n/);
  let next = 0;
  const lines = after.split('\n').map((line) => {
    const found =
      line === ''
        ? -1
        : originals.findIndex((old, index) => index >= next && unspaced(old) === unspaced(line));
    if (found < 0) return line;
    next = found + 1;
    return originals[found];
  });
  return lines.join(before.includes('\r\n') ? '\r\n' : '\n');
}
