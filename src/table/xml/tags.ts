/** Finds the tags of an XML document of any size, so that each row can be cut out and parsed by itself. */
import { SaxesParser } from 'saxes';
import { localName } from './escape.js';
import { FileError } from '../../common/errors/errors.js';
import { checkRowLength, LIMITS } from '../model/limits.js';

export interface Tag {
  /** The element's name, without its namespace prefix. */
  readonly name: string;
  /** An opening tag. An empty element is an opening tag, and then a closing one with no `source`. */
  readonly opens: boolean;
  /** The document as written, from the end of the tag before to the end of this one. */
  readonly source: string;
  readonly attributes: readonly string[];
  readonly followsText: boolean;
  readonly hasBrokenAttribute: boolean;
}

/**
 * Characters that saxes is shown as `~`. Without `&` it expands no entity, and a stray `&` spoils one value instead of
 * hiding every tag up to the next `;`. Control characters are not allowed in XML, but old systems write them.
 */
// eslint-disable-next-line no-control-regex -- see above
const HIDDEN = /[&\0-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]/g;
/** Errors of saxes that leave no doubt about any value. */
const HARMLESS = /^malformed comment|"\]\]>" is disallowed/;

/** The tag alone, without the text and comments before it. */
export function tagText({ source }: Tag): string {
  return source.slice(source.lastIndexOf('<'));
}

/** Turns the events of saxes into a queue of tags. */
class TagScanner {
  readonly tags: Tag[] = [];
  /** What has been written since the last tag. */
  unread = '';
  /** The offset of `unread` in the document. */
  private offset = 0;
  private readonly parser = new SaxesParser({
    position: false,
    defaultXMLVersion: '1.0',
    forceXMLVersion: true,
  });
  private readonly open: string[] = [];
  private hasRoot = false;
  private followsText = false;
  private hasBrokenAttribute = false;

  constructor() {
    const { parser } = this;
    parser.on('text', (text) => (this.followsText ||= text.trim() !== ''));
    parser.on('opentag', ({ name, attributes }) => this.openTag(name, Object.keys(attributes)));
    parser.on('closetag', ({ name, isSelfClosing }) => this.closeTag(name, isSelfClosing));
    parser.on('error', ({ message }) => this.judge(message));
    parser.on('doctype', (doctype) => {
      if (!doctype.includes('[')) return;
      throw new FileError(
        'syntax',
        'the XML declares a DOCTYPE with entities or elements of its own, which is not supported',
      );
    });
  }

  write(piece: string): void {
    this.unread += piece;
    this.parser.write(piece.replace(HIDDEN, '~'));
  }

  end(): void {
    if (this.open.length > 0 || !this.hasRoot)
      throw new FileError(
        'truncated',
        `the XML ends before </${this.open.at(-1) ?? 'its root'}>; the file may be cut short`,
      );
    this.parser.close();
  }

  private openTag(name: string, attributes: readonly string[]): void {
    this.hasRoot = true;
    if (this.open.push(name) > LIMITS.nesting)
      throw new FileError('limit', `elements are nested deeper than the limit of ${LIMITS.nesting}`);
    this.tags.push(this.takeTag(name, true, attributes));
  }

  /** saxes closes the innermost element whatever name the closing tag has, so the names are compared here. */
  private closeTag(expected: string, isEmptyElement: boolean): void {
    const tag = this.takeTag(expected, false, []);
    const found = isEmptyElement ? expected : tagText(tag).slice(2, -1).trimEnd();
    if (found !== expected)
      throw new FileError('syntax', `the XML has </${found}> where </${expected}> is expected`);
    this.open.pop();
    this.tags.push(tag);
  }

  private takeTag(name: string, opens: boolean, attributes: readonly string[]): Tag {
    const { followsText, hasBrokenAttribute } = this;
    const source = this.unread.slice(0, this.parser.position - this.offset);
    this.unread = this.unread.slice(source.length);
    this.offset += source.length;
    this.followsText = this.hasBrokenAttribute = false;
    return { name: localName(name), opens, source, attributes, followsText, hasBrokenAttribute };
  }

  /** Decides what an error of saxes spoils. Its message is never passed on, because it may quote the data. */
  private judge(error: string): void {
    // What stands before the root, such as a blank line before the declaration, holds no values.
    if (!this.hasRoot || HARMLESS.test(error)) return;
    if (error.includes('attribute')) {
      this.hasBrokenAttribute = true;
      return;
    }
    const cause =
      this.open.length > 0
        ? 'a broken tag, or a < that should be written &lt;'
        : 'text or a second element after its root element';
    throw new FileError('syntax', `line ${this.parser.line} of the XML has ${cause}`);
  }
}

/** Yields every tag, and throws unless the elements nest properly to the very end. `row` locates the error. */
export function* scanTags(pieces: Iterable<string>, row: () => number): Iterable<Tag> {
  const scanner = new TagScanner();
  // The tags before an error are yielded first, so that their rows are read and `row` has caught up.
  function* advance(step: () => void): Iterable<Tag> {
    try {
      step();
    } catch (error) {
      if (!(error instanceof FileError)) throw error;
      yield* scanner.tags;
      throw new FileError(error.code, error.message, row());
    }
    yield* scanner.tags.splice(0);
  }
  for (const piece of pieces) {
    yield* advance(() => scanner.write(piece));
    checkRowLength(scanner.unread.length, row());
  }
  yield* advance(() => scanner.end());
}
