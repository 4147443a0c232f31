import { LayoutError } from '../../common/errors/errors.js';
import type { PlacedField, RecordLayout } from '../layout/layout.js';
import { type FieldSlot, compileStructure, type Structure } from '../layout/structure.js';
import type { Charset } from '../../common/encoding/charset.js';
import { compileCanonical, type TestCanonical } from './canonical.js';
import { compileCheck, type Check } from './check.js';
import { compileEncode, type Encode } from './encode.js';
import { type Field, FieldSet } from './field-set.js';
import { compilePick, type Picker } from './pick.js';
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
  /** Its records are bytes, and all of one length, so they can be taken in runs. */
  readonly hasRuns: boolean;
  private readonly placed = new Map<PlacedField, Field>();
  private readonly picks = new WeakMap<readonly string[], Picker>();

  check: Check = (...args) => (this.check = compileCheck(this.structure.root, this.fields))(...args);
  view: ViewMaker = (...args) => (this.view = compileView(this.structure.root, this.fields))(...args);
  encode: Encode = (...args) => (this.encode = compileEncode(this.structure, this.fields))(...args);
  testCanonical: TestCanonical = (...args) =>
    (this.testCanonical = compileCanonical(this.structure.root, this.fields))(...args);
  testFaultlessCanonical: TestCanonical = (...args) =>
    (this.testFaultlessCanonical = compileCanonical(this.structure.root, this.fields, true))(...args);

  constructor(
    readonly layout: RecordLayout,
    readonly charset: Charset,
  ) {
    this.structure = compileStructure(layout);
    this.fields = new FieldSet(charset);
    this.length = this.structure.root.size;
    this.varies = entryVaries(this.structure.root);
    const { fields } = this.structure;
    const trailing = fields.slice(
      fields.findLastIndex(({ item, tables }) => !item.slack || tables.length > 0) + 1,
    );
    this.slack = trailing.reduce((sum, { size }) => sum + size, 0);
    this.hasRuns = !charset.wide && !this.varies && this.slack === 0 && this.length > 0;
    if (charset.wide && this.structure.computational)
      throw new LayoutError(
        `${layout.name} has packed or binary fields, which ${charset.encoding} text cannot hold; use a single-byte encoding such as latin1 or cp037`,
      );
  }

  pickOf(names: readonly string[]): Picker {
    let pick = this.picks.get(names);
    if (!pick) this.picks.set(names, (pick = compilePick(this, names)));
    return pick;
  }

  fieldOf(placed: PlacedField): Field {
    let field = this.placed.get(placed);
    if (!field) this.placed.set(placed, (field = this.fields.of(slotOf(placed, this.structure))));
    return field;
  }
}

function slotOf({ item, start }: PlacedField, { fields }: Structure): FieldSlot {
  // One item may be declared in several places, and a table's later entries lie after its slot.
  const slot = fields.findLast((each) => each.item === item && each.offset < start);
  if (!slot) throw new Error(`${item.name} is a field of another layout`);
  return slot;
}

const codecs = new WeakMap<RecordLayout, Map<Charset, Codec>>();

export function codecOf(layout: RecordLayout, charset: Charset): Codec {
  let byCharset = codecs.get(layout);
  if (!byCharset) codecs.set(layout, (byCharset = new Map()));
  let codec = byCharset.get(charset);
  if (!codec) byCharset.set(charset, (codec = new Codec(layout, charset)));
  return codec;
}
