import { isUnicode } from '../../common/encoding/encodings.js';
import { LayoutError } from '../../common/errors/errors.js';
import type { ReadOptions } from '../file/file.js';
import { hasDescriptors, isLines } from './framings.js';
import {
  framingHint,
  fullLineFraming,
  refuseWrongFamily,
  refuseWrongFraming,
  type ResolvedFormat,
} from '../file/detect/physical-format.js';
import { DelimitedFramer } from './delimited.js';
import { DescriptorFramer } from './descriptors.js';
import { FixedFramer, UnicodeFixedFramer } from './fixed.js';
import type { Framer } from './framer.js';
import { endOfFullLines, FullLineFramer, lineEndBytes, LineFramer } from './lines.js';
import type { InputBytes } from './window.js';

export function openFramer(input: InputBytes, form: ResolvedFormat, options: ReadOptions): Framer {
  const { encoding, framing, first, fixedLength } = form;
  const hint = (): string | undefined => framingHint(input, form, options);
  refuseWrongFamily(input, form, options);
  refuseWrongFraming(input, form, options);
  if (hasDescriptors(framing)) return new DescriptorFramer(input, framing, hint);
  if (options.delimiting) return new DelimitedFramer(input, first, encoding, options.delimiting);
  if (isLines(framing))
    return fullLineFramer(input, form) ?? new LineFramer(input, first, framing, form.lineEncoding);
  if (fixedLength === 0) throw new LayoutError('fixed framing needs a layout or a record length');
  return isUnicode(encoding)
    ? new UnicodeFixedFramer(input, first, fixedLength, encoding)
    : new FixedFramer(input, first, fixedLength, hint);
}

function fullLineFramer(input: InputBytes, form: ResolvedFormat): Framer | undefined {
  const framing = form.mayBeText ? undefined : fullLineFraming(input, form);
  if (!framing) return undefined;
  const lineEnd = lineEndBytes(framing, form.lineEncoding);
  const end = endOfFullLines(input, form.fixedLength, lineEnd);
  return end === undefined ? undefined : new FullLineFramer(input, end, form.fixedLength, lineEnd);
}
