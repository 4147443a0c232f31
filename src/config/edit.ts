import {
  chownSync,
  realpathSync,
  renameSync,
  rmSync,
  statSync,
  writeFileSync,
  readFileSync,
  chmodSync,
} from 'node:fs';
import { type Document, parseDocument } from 'yaml';
import { configPath, parseConfig } from './load.js';

/** The config's text as a tree that keeps its comments, with every scalar as it was written. */
export function configDocument(text: string): Document {
  return parseDocument(text, { schema: 'failsafe' });
}

/** Rewrites the config in one step, with its owner and mode, and only if the result is valid. */
export function editConfig(home: string, edit: (document: Document) => void): void {
  const path = realpathSync(configPath(home));
  const before = readFileSync(path, 'utf8');
  const document = configDocument(before);
  edit(document);
  const after = withLayoutOf(before, document.toString({ lineWidth: 0 }));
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
function withLayoutOf(before: string, after: string): string {
  const gist = (line: string): string => line.replace(/(?<=\S) +(?=[#\]}])|(?<=[[{]) +/g, '');
  const originals = before.split(/\r?\n/);
  let next = 0;
  const lines = after.split('\n').map((line) => {
    const found =
      line === '' ? -1 : originals.findIndex((old, index) => index >= next && gist(old) === gist(line));
    if (found < 0) return line;
    next = found + 1;
    return originals[found];
  });
  return lines.join(before.includes('\r\n') ? '\r\n' : '\n');
}
