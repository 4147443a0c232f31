import { parse } from 'node:path';
import { outgoingEnvelope } from '../envelopes/envelope.js';
import { fillDatasetName } from '../../format/model/files.js';
import type { DestinationConfig } from '../../config/route.js';
import { checkDatasetName } from '../deliver/connect-direct/jcl.js';

export type NameParts = Readonly<Record<string, string>>;

interface Origin {
  readonly transfer: number;
  /** The file that came in or, for a report, the report. */
  readonly file: string;
  readonly output: string;
  /** The template of the name to send under, for a destination that gives none. */
  readonly usual: string;
  /** The template of the format's dataset name. */
  readonly dataset?: string;
}

/** All that a name can be made of, apart from the time of sending. */
export function completeNameParts(
  { transfer, dataset, ...origin }: Origin,
  fromRecords: NameParts = {},
): NameParts {
  const stem = parse(origin.file).name;
  return { ...origin, transfer: String(transfer), stem, dataset: dataset ?? origin.usual, ...fromRecords };
}

/** The name of a file that is sent at this wall time. Throws a `UsageError` if it cannot be made. */
export function nameFor(
  target: Pick<DestinationConfig, 'name' | 'pgp' | 'connectDirect'>,
  parts: NameParts,
  now: string,
): string {
  const template = target.name ?? `${parts.usual}${outgoingEnvelope(target)?.suffix ?? ''}`;
  const name = fillDatasetName(
    template.replaceAll('{dataset}', () => parts.dataset ?? ''),
    now,
    parts,
  );
  return target.connectDirect ? checkDatasetName(name) : name;
}
