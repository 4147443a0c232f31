import { LayoutError } from '../../common/errors/errors.js';
import type { PlacedField, RecordLayout } from '../layout/layout.js';
import { type FieldSlot, compileStructure, type Structure } from '../layout/structure.js';
import type { Charset } from '../../common/encoding/charset.js';
import { compileCanonicalCheck, compileCheck, type Check } from './check.js';
import { compileEncode, type Encode } from './encode.js';
import { type Field, FieldSet } from './field-set.js';
import { entryVaries } from './spans.js';
import { compileLazyRecord, compilePicker, type Picker, type Decode } from './decode.js';

/** One layout in one encoding. Each part is compiled when it is first used. */
export class Codec {
  readonly structure: Structure;
  readonly fields: FieldSet;
  /** The record's length with every array at full size. */
  readonly length: number;
  /** The layout has a DEPENDING ON array. */
  readonly varies: boolean;
  /** The columns of FILLER at the end that only make up the length of a fixed record. */
  readonly slack: number;
  /** The records are in single bytes and all of one length, so they can be processed in batches. */
  readonly allowsBatches: boolean;
  private readonly placed = new Map<PlacedField, Field>();
  private readonly pickers = new WeakMap<readonly string[], Picker>();

  check: Check = (...args) => (this.check = compileCheck(this.structure.root, this.fields))(...args);
  lazyRecord: Decode = (...args) =>
    (this.lazyRecord = compileLazyRecord(this.structure.root, this.fields))(...args);
  encode: Encode = (...args) => (this.encode = compileEncode(this.structure, this.fields))(...args);
  checkCanonical: Check = (...args) =>
    (this.checkCanonical = compileCanonicalCheck(this.structure.root, this.fields))(...args);
  /** A faster `checkCanonical`, for records in which `check` has found nothing. */
  checkCleanCanonical: Check = (...args) =>
    (this.checkCleanCanonical = compileCanonicalCheck(this.structure.root, this.fields, {
      hasNoIssues: true,
    }))(...args);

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
      fields.findLastIndex(({ item, arrays }) => !item.slack || arrays.length > 0) + 1,
    );
    this.slack = trailing.reduce((sum, { size }) => sum + size, 0);
    this.allowsBatches = !charset.wide && !this.varies && this.slack === 0 && this.length > 0;
    if (charset.wide && this.structure.computational)
      throw new LayoutError(
        `${layout.name} has packed or binary fields, which ${charset.encoding} text cannot hold; use a single-byte encoding such as latin1 or cp037`,
      );
  }

  picker(names: readonly string[]): Picker {
    let picker = this.pickers.get(names);
    if (!picker) {
      picker = compilePicker(this.structure.root, this.fields, names, (...args) => this.lazyRecord(...args));
      this.pickers.set(names, picker);
    }
    return picker;
  }

  findField(placed: PlacedField): Field {
    let field = this.placed.get(placed);
    if (!field) this.placed.set(placed, (field = this.fields.get(findSlot(placed, this.structure))));
    return field;
  }
}

function findSlot({ item, start }: PlacedField, { fields }: Structure): FieldSlot {
  // One item may be declared in several places, and an array's later entries lie after its slot.
  const slot = fields.findLast((each) => each.item === item && each.offset < start);
  if (!slot) throw new Error(`${item.name} is a field of another layout`);
  return slot;
}

const codecs = new WeakMap<RecordLayout, Map<Charset, Codec>>();

export function getCodec(layout: RecordLayout, charset: Charset): Codec {
  let byCharset = codecs.get(layout);
  if (!byCharset) codecs.set(layout, (byCharset = new Map()));
  let codec = byCharset.get(charset);
  if (!codec) byCharset.set(charset, (codec = new Codec(layout, charset)));
  return codec;
}
