/** Layouts as plain data, so that a file can be read in later years as it was on its day. */
import { isDeepStrictEqual } from 'node:util';
import type { Format } from '../../format/model/format.js';
import { placeFields } from '../../record/layout/placement.js';

/** The ledger stores these, so a member can be added but never renamed. */
export interface LayoutSnapshot extends Pick<
  Format,
  'id' | 'title' | 'provenance' | 'basedOn' | 'encoding' | 'framing' | 'fixedLength' | 'amount' | 'records'
> {
  /** The format told its record types apart with code, which a snapshot cannot hold. */
  readonly identifiesByCode: boolean;
  /** The format cut its files into records with code. */
  readonly delimitsByCode: boolean;
}

export function snapshotLayout(format: Format): LayoutSnapshot {
  const { id, title, provenance, basedOn, encoding, framing, fixedLength, amount } = format;
  return {
    id,
    title,
    provenance,
    basedOn,
    encoding,
    framing,
    fixedLength,
    amount,
    records: format.records.map(({ check: _check, ...type }) => type),
    identifiesByCode: format.identify !== undefined,
    delimitsByCode: format.delimiting !== undefined,
  };
}

/**
 * Makes a snapshot a format again. Any code that it needs is borrowed from one of today's formats: the one that it was
 * based on, or its own if that still has the same columns. Failing that no record has a type, so all are masked.
 */
export function restoreFormat(snapshot: LayoutSnapshot, today: readonly Format[]): Format {
  const { identifiesByCode, delimitsByCode, ...format } = snapshot;
  if (!identifiesByCode && !delimitsByCode) return format;
  const lender =
    today.find(
      (each) => each.id === format.id && isDeepStrictEqual(listColumns(each), listColumns(format)),
    ) ?? today.find((each) => each.id === format.basedOn && each.id !== format.id);
  return {
    ...format,
    identify: identifiesByCode ? (lender?.identify ?? (() => () => undefined)) : undefined,
    delimiting: delimitsByCode ? lender?.delimiting : undefined,
  };
}

function listColumns({ records }: Pick<Format, 'records'>): unknown[] {
  return records.map((type) => [type.name, placeFields(type).map(({ start, length }) => [start, length])]);
}
