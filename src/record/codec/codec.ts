import { LayoutError } from '../errors.js';
import type { RecordLayout } from '../layout.js';
import { structureOf, type Structure } from '../structure.js';
import type { Charset } from '../text/charset.js';
import { compileCanonical, type TestCanonical } from './canonical.js';
import { compileCheck, type Check } from './check.js';
import { compileEncode, type Encode } from './encode.js';
import { FieldSet } from './field-set.js';
import { entryVaries } from './spans.js';
import { compileView, type ViewMaker } from './view.js';

/** One layout in one encoding. Each part is compiled when it is first used. */
export class Codec {
  readonly structure: Structure;
  readonly fields: FieldSet;
  /** With every table at full size. */
  readonly length: number;
  /** It has a DEPENDING ON table. */
  readonly varies: boolean;
  /** Columns at its end that only a fixed record needs. */
  readonly slack: number;

  check: Check = (...args) => (this.check = compileCheck(this.structure.root, this.fields))(...args);
  view: ViewMaker = (...args) => (this.view = compileView(this.structure.root, this.fields))(...args);
  encode: Encode = (...args) => (this.encode = compileEncode(this.structure, this.fields))(...args);
  testCanonical: TestCanonical = (...args) =>
    (this.testCanonical = compileCanonical(this.structure.root, this.fields))(...args);

  constructor(
    readonly layout: RecordLayout,
    readonly charset: Charset,
  ) {
    this.structure = structureOf(layout);
    this.fields = new FieldSet(charset);
    this.length = this.structure.root.size;
    this.varies = entryVaries(this.structure.root);
    const { fields } = this.structure;
    const trailing = fields.slice(
      fields.findLastIndex(({ item, tables }) => !item.slack || tables.length > 0) + 1,
    );
    this.slack = trailing.reduce((sum, { size }) => sum + size, 0);
    if (charset.wide && this.structure.computational)
      throw new LayoutError(
        `${layout.name} has packed or binary fields, which ${charset.encoding} text cannot hold; use a single-byte encoding such as latin1 or cp037`,
      );
  }
}

const codecs = new WeakMap<RecordLayout, Map<Charset, Codec>>();

export function codecOf(layout: RecordLayout, charset: Charset): Codec {
  let byCharset = codecs.get(layout);
  if (!byCharset) codecs.set(layout, (byCharset = new Map()));
  let codec = byCharset.get(charset);
  if (!codec) byCharset.set(charset, (codec = new Codec(layout, charset)));
  return codec;
}
