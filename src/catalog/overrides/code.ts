import type { Values } from '../../record/layout/layout.js';
import type { Issue } from '../../common/errors/findings.js';
import type { CheckContext, FileChecker, Format, RecordType } from '../../format/model/format.js';
import { inward } from './bridge.js';
import { everyPair, nameOf, type RecordPair, theirNameFor } from './pairing.js';

/** The rules that only code can state, made to read the site's layout. To them, a field that it lacks is blank. */

export function asOurs(pair: RecordPair): (theirs: Values) => Values {
  return inward(pair, () => true);
}

/** A remark on a field that the site's record lacks is void, and any other names the site's field. */
function reworded<R extends Issue>(remark: R, pair: RecordPair | undefined): R[] {
  const { field } = remark;
  if (!pair || !everyPair(pair.scope).some(({ ours }) => nameOf(ours) === field)) return [remark];
  const theirs = theirNameFor(pair, field ?? '');
  return theirs === undefined ? [] : [{ ...remark, field: theirs }];
}

export function recordCheckOf(pair: RecordPair): RecordType['check'] {
  if (!pair.ours.check) return undefined;
  const view = asOurs(pair);
  return (values) =>
    pair.ours.check?.(view(values as Values)).flatMap(({ columns, ...remark }) => reworded(remark, pair)) ??
    [];
}

export function fileChecksOf(
  ours: Format,
  pairs: readonly RecordPair[],
): Pick<Format, 'checker' | 'describeLength'> {
  const byName = new Map(pairs.map((pair) => [pair.theirs.name, { pair, view: asOurs(pair) }]));
  const { checker, describeLength } = ours;

  const checkerFor = (context: CheckContext): FileChecker => {
    let inHand: RecordPair | undefined;
    const inner = checker?.({
      ...context,
      remark: (remark) => reworded(remark, inHand).forEach((each) => context.remark(each)),
    });
    return {
      record(record, raw) {
        const known = byName.get(record.type.name);
        if (!known) return;
        inHand = known.pair;
        const values = known.view(record.values);
        // The reader marks the record unsound while the checker has it, so it is not copied.
        inner?.record(
          Object.create(record, { type: { value: inHand.ours }, values: { value: values } }),
          raw,
        );
        inHand = undefined;
      },
      end: (errors) => inner?.end(errors),
    };
  };
  return {
    checker: checker && checkerFor,
    describeLength:
      describeLength &&
      ((type, ...lengths) => describeLength(byName.get(type)?.pair.ours.name ?? type, ...lengths)),
  };
}

/** How records are cut apart and told apart. It goes by columns, so it is only for a layout that keeps ours. */
export function framingCodeOf(
  { identify, delimiting }: Format,
  pairs: readonly RecordPair[],
): Pick<Format, 'identify' | 'delimiting'> {
  const theirNames = new Map<string | undefined, string>(
    pairs.map(({ ours, theirs }) => [ours.name, theirs.name]),
  );
  const ourNames = new Map<string | undefined, string>(
    pairs.map(({ ours, theirs }) => [theirs.name, ours.name]),
  );
  return {
    identify:
      identify &&
      (() => {
        const typeOf = identify();
        return (record) => theirNames.get(typeOf(record));
      }),
    delimiting: delimiting && {
      split: (text) => delimiting.split(text),
      between: (previous, next) => delimiting.between(ourNames.get(previous), ourNames.get(next)),
    },
  };
}
