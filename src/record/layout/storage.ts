import { LayoutError } from '../../common/errors/errors.js';
import type { Item, PlacedField } from './layout.js';
import { parsePicture, type Picture } from './picture.js';

/** How one field is stored, whatever the encoding. */
export interface Storage {
  readonly form: 'text' | 'zoned' | 'edited' | 'packed' | 'binary' | 'float';
  readonly kind: PlacedField['kind'];
  readonly picture: Picture;
  readonly length: number;
  readonly signed: boolean;
  /** SYNC puts the field on a multiple of this. */
  readonly alignment: number;
}

/** Digits at fixed columns, with at most a point and a sign at one end. */
const ZONED_SYMBOLS = /^[+-]?9*\.?9*[+-]?$/;

/** Throws a `LayoutError` that says what is wrong with the item, without naming it. */
export function resolveStorage(item: Item): Storage {
  const { usage = 'display' } = item;
  if (usage === 'float' || usage === 'double') return floatStorage(item, usage === 'float' ? 4 : 8);
  if (!item.picture) throw new LayoutError('it has neither a picture nor items under it');
  const picture = parsePicture(item.picture);
  const isText = picture.digits === 0;
  if (usage !== 'display' && picture.category !== 'numeric')
    throw new LayoutError(
      `a ${usage} field takes only 9, S, V and P in its picture, and has ${item.picture}`,
    );
  if (item.sign && (isText || usage !== 'display' || (picture.signed && !picture.operationalSign)))
    throw new LayoutError('SIGN is only for a DISPLAY number with no editing sign');
  if (item.justified && !isText) throw new LayoutError('JUSTIFIED is only for text');
  if (item.blankWhenZero && (isText || usage !== 'display'))
    throw new LayoutError('BLANK WHEN ZERO is only for a DISPLAY number');

  const signed = picture.signed || item.sign !== undefined;
  if (item.identifier && !isText && (signed || picture.scale > 0))
    throw new LayoutError('an identifier has no sign and no decimal places');
  const numberKind = item.identifier ? 'identifier' : 'number';
  const kind = isText ? 'text' : numberKind;
  const common = { kind, picture, signed, alignment: 1 } as const;
  if (isText) return { ...common, form: 'text', length: picture.width };
  if (usage === 'packed') return { ...common, form: 'packed', length: (picture.digits >> 1) + 1 };
  if (usage !== 'display') {
    const length = binaryLength(picture.digits);
    return { ...common, form: 'binary', length, alignment: item.sync ? Math.min(length, 4) : 1 };
  }
  if (ZONED_SYMBOLS.test(picture.symbols) && !picture.floating)
    return { ...common, form: 'zoned', length: picture.width + (item.sign?.separate ? 1 : 0) };
  if (picture.operationalSign || item.sign)
    throw new LayoutError(`the edited picture ${item.picture} takes + or - for its sign, not S`);
  return { ...common, form: 'edited', length: picture.width };
}

const NO_PICTURE: Picture = { ...parsePicture('X'), width: 0 };

function floatStorage(item: Item, length: number): Storage {
  if (item.picture) throw new LayoutError('COMP-1 and COMP-2 take no picture');
  return {
    form: 'float',
    kind: 'float',
    picture: NO_PICTURE,
    length,
    signed: true,
    alignment: item.sync ? length : 1,
  };
}

/** IBM's sizes, and beyond its 18 digits the fewest bytes that hold the digits and a sign. */
function binaryLength(digits: number): number {
  if (digits <= 4) return 2;
  if (digits <= 9) return 4;
  if (digits <= 18) return 8;
  return Math.ceil((digits * Math.log2(10) + 1) / 8);
}

/** Whether a field's bytes are not characters, and so must never be recoded. */
export function isComputational({ form }: Storage): boolean {
  return form === 'packed' || form === 'binary' || form === 'float';
}
