import { FileError } from '../../common/errors/errors.js';
import { checkRowLength, LIMITS } from '../model/limits.js';

/** A tag, a comment or the like, with the text before it. */
export interface Markup {
  readonly before: string;
  readonly text: string;
  /** Without its namespace prefix; `''` for what is no tag. */
  readonly name: string;
  /** Both are set for an empty element. */
  readonly opens: boolean;
  readonly closes: boolean;
}

const MARKUP =
  /<(\/?)([^\s<>/!?]+)(?:[^<>"']|"[^"<]*"|'[^'<]*')*>|<!--[^]*?-->|<!\[CDATA\[[^]*?\]\]>|<\?[^]*?\?>|<!DOCTYPE[^>[]*[>[]/y;

export function localName(name: string): string {
  return name.slice(name.indexOf(':') + 1);
}

/** Walks a document of any size, and throws unless its elements nest properly up to its very end. */
export function* scanMarkup(pieces: Iterable<string>, row: () => number): Iterable<Markup> {
  const open: string[] = [];
  const fault = (code: string, message: string): FileError => new FileError(code, message, row());
  let hasRoot = false;
  let text = '';
  for (const piece of pieces) {
    text += piece;
    let at = 0;
    for (let next = text.indexOf('<'); next >= 0; next = text.indexOf('<', at)) {
      MARKUP.lastIndex = next;
      const [markup, slash, name] = MARKUP.exec(text) ?? [];
      if (markup === undefined) {
        if (/^<[^!?][^<]*</.test(text.slice(next)))
          throw fault('syntax', 'the XML has a broken tag, or a < that should be written &lt;');
        break;
      }
      if (markup.endsWith('['))
        throw fault(
          'syntax',
          'the XML declares a DOCTYPE with entities or elements of its own, which is not supported',
        );
      const opens = name !== undefined && !slash;
      const closes = name !== undefined && (!opens || markup.endsWith('/>'));
      if (opens && open.length === 0 && hasRoot) throw fault('syntax', 'the XML has a second root element');
      if (opens && open.push(name) > LIMITS.nesting)
        throw fault('limit', `elements are nested deeper than the limit of ${LIMITS.nesting}`);
      if (closes && open.at(-1) !== name)
        throw fault(
          'syntax',
          `the XML has </${name}> where ${open.length > 0 ? `</${open.at(-1)}>` : 'its end'} is expected`,
        );
      if (closes) open.pop();
      hasRoot ||= opens;
      yield { before: text.slice(at, next), text: markup, name: localName(name ?? ''), opens, closes };
      at = next + markup.length;
    }
    text = text.slice(at);
    checkRowLength(text.length, row());
  }
  if (open.length > 0 || !hasRoot)
    throw fault(
      'truncated',
      `the XML ends before </${open.at(-1) ?? 'its root'}>; the file may be cut short`,
    );
  if (text.trim() !== '') throw fault('syntax', 'the XML has text after its root element');
}
