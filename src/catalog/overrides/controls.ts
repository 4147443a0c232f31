import { given } from '../../common/yaml/problems.js';
import type { Control, Format } from '../../format/model/format.js';
import { asOurs } from './code.js';
import { type RecordPair, theirNameFor } from './pairing.js';

/**
 * The site's controls, with those of ours whose fields it has. A total that went unnoticed would be sent blank and
 * never verified, so one that has lost its field is a problem.
 */
export function inheritedControls(
  ours: Format,
  stated: readonly Control[],
  pairs: readonly RecordPair[],
  lacks: (field: string, purpose: string) => void,
): Control[] {
  const controls = [...stated];
  for (const control of ours.controls ?? []) {
    const pair = pairs.find((each) => each.ours.name === control.record);
    if (!pair) continue;
    const record = pair.theirs.name;
    const field = theirNameFor(pair, control.field);
    if (field === undefined) {
      if (!stated.some((own) => own.record === record))
        lacks(control.field, `a total of the record ${record}`);
      continue;
    }
    const covered = pairs.filter(
      ({ ours: { name, role } }) => control.of?.includes(name) ?? role === 'detail',
    );
    const code = given({ describe: control.describe, share: shareOf(control, covered) });
    const index = stated.findIndex((own) => own.record === record && own.field === field);
    const own = stated[index];
    if (own) controls[index] = { ...own, ...code };
    else controls.push(...translated({ ...control, ...code, record, field }, covered, lacks));
  }
  return controls;
}

function translated(
  control: Control,
  covered: readonly RecordPair[],
  lacks: (field: string, purpose: string) => void,
): Control[] {
  const theirName = (name: string): string | undefined => {
    const [theirs] = covered.flatMap((pair) => theirNameFor(pair, name) ?? []);
    if (theirs === undefined) lacks(name, `needed for the total ${control.field}`);
    return theirs;
  };
  const sum = control.sum && theirName(control.sum);
  const field = control.where && theirName(control.where.field);
  if ((control.sum && !sum) || (control.where && !field)) return [];
  const of = control.of && covered.map(({ theirs }) => theirs.name);
  return [{ ...control, of, sum, where: control.where && { ...control.where, field: field ?? '' } }];
}

function shareOf(control: Control, covered: readonly RecordPair[]): Control['share'] {
  if (!control.share) return undefined;
  const views = new Map<unknown, ReturnType<typeof asOurs>>(
    covered.map((pair) => [pair.theirs.name, asOurs(pair)]),
  );
  return (values) => control.share?.(views.get(values._record)?.(values) ?? values) ?? 0n;
}
