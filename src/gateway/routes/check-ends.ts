import { isDatePattern } from '../../common/values/dates.js';
import { UsageError, LayoutError } from '../../common/errors/errors.js';
import type { Format } from '../../format/model/format.js';
import { didYouMean } from '../../common/errors/nearest.js';
import { outputPhysicalFormat } from '../../format/write/writer.js';
import { encodingNamed } from '../../common/encoding/encodings.js';
import { framingNamed } from '../../record/framing/framings.js';
import type { KeyPath } from '../../common/yaml/problems.js';
import type { SourceConfig, DestinationConfig } from '../../config/route.js';
import { siblingEndpoint } from '../../config/endpoint.js';
import type { Config } from '../../config/schema.js';
import { dcbFor } from '../deliver/connect-direct/dcb.js';
import { isTagName } from '../../format/model/tag.js';
import { nameFor, namePartsOf } from './names.js';
import { carries, inputFor, endpointKey, type Route } from './route.js';

const ANY_TIME = '2000-01-01T00:00:00';

export interface Checking {
  readonly home: string;
  readonly config: Config;
  /** The path is from the route down. */
  readonly problem: (path: KeyPath, message: string) => void;
}

export interface PlannedOutput {
  readonly name: string;
  /** Not set for a table, or for a file that is only moved. */
  readonly format?: Format;
  readonly datasetName?: string;
  readonly movesMoney?: boolean;
}

/** Checks a route's `from` and `to`. */
export function checkEnds(route: Route, outputs: readonly PlannedOutput[], checking: Checking): void {
  const { home, problem } = checking;
  checkEnd(route.from, ['from'], checking);
  const { from } = route;
  if (from.moveTo && endpointKey(home, siblingEndpoint(from, from.moveTo)) === endpointKey(home, from))
    problem(['from', 'moveTo'], 'it must be another folder, or the files would be taken again');
  if (route.to.every((target) => target.reports))
    problem(['to'], 'give a destination for the file itself too');
  if (
    route.expect?.collectedWithin !== undefined &&
    !route.to.some(({ kind, reports }) => kind === 'folder' && !reports)
  )
    problem(['expect', 'collectedWithin'], 'collection can be seen only in a folder, and not on a remote');

  const seen = new Set<string>();
  for (const [position, target] of route.to.entries()) {
    const path = ['to', position];
    checkEnd(target, path, checking);
    const names = outputs.map(({ name }) => name);
    if (target.output !== undefined && !names.includes(target.output))
      problem([...path, 'output'], `there is no such output${didYouMean(target.output, names)}`);
    if (target.reports && (target.output ?? target.encoding ?? target.framing ?? (target.tag || undefined)))
      problem(path, 'reports are sent as they are: leave out output, encoding, framing and tag');

    const carried = outputs.filter(({ name }) => carries(target, name));
    for (const output of target.reports ? [{ name: 'reports' }] : carried) {
      blame(path, checking, () => checkForm(target, output));
      if (target.connectDirect)
        blame([...path, 'connectDirect'], checking, () => checkHandover(target, output));
      blame([...path, 'name'], checking, () => {
        const name = trialName(route, target, output);
        const key = `${endpointKey(home, target)}/${name}`;
        if (isTagName(name)) throw new UsageError('it would be taken for a TAG');
        if (seen.has(key))
          throw new UsageError('two files would have this name: choose one with output, or add {output}');
        if (
          endpointKey(home, target) === endpointKey(home, from) &&
          (inputFor(route, name) || !(target.name ?? route.mapping))
        )
          throw new UsageError('the route would take its own files again: use another folder or name');
        seen.add(key);
      });
    }
  }
}

function checkEnd(end: SourceConfig | DestinationConfig, path: KeyPath, checking: Checking): void {
  const { encoding, framing } = end;
  const remotes = Object.keys(checking.config.remotes);
  if (end.kind === 'remote' && !remotes.includes(end.remote))
    checking.problem(
      [...path, 'remote'],
      `${end.remote} is not listed under remotes${didYouMean(end.remote, remotes)}`,
    );
  if (encoding) blame([...path, 'encoding'], checking, () => encodingNamed(encoding));
  if (framing) blame([...path, 'framing'], checking, () => framingNamed(framing));
}

function checkForm(target: DestinationConfig, { format }: PlannedOutput): void {
  if (target.reports || (target.encoding ?? target.framing) === undefined) return;
  if (!format) throw new UsageError('encoding and framing are for records, so they need a format');
  try {
    outputPhysicalFormat(format, target);
  } catch (error) {
    // A name that is not known has been reported under its own key.
    if (!(error instanceof LayoutError)) throw error;
  }
}

function checkHandover(target: DestinationConfig, { format }: PlannedOutput): void {
  if (!format || target.pgp)
    throw new UsageError(
      'a dataset for Connect:Direct needs a format, which gives its DCB, and cannot go under pgp',
    );
  dcbFor(target.framing ?? format.framing, format);
}

/** The name of a made-up file, which shows whether the template can be filled. */
function trialName(route: Route, target: DestinationConfig, { name, datasetName }: PlannedOutput): string {
  const tokens = Array.from(datasetName?.matchAll(/\{([^{}]*)\}/g) ?? [], ([, token = '']) => token);
  const fromRecords = Object.fromEntries(
    tokens.filter((token) => !isDatePattern(token)).map((token) => [token, 'X']),
  );
  const usual = route.mapping || target.reports ? (datasetName ?? name) : '{file}';
  const origin = { transfer: 1, file: 'FILE', output: name, usual, dataset: datasetName };
  return nameFor(target, namePartsOf(origin, fromRecords), ANY_TIME);
}

function blame(path: KeyPath, { problem }: Checking, check: () => unknown): void {
  try {
    check();
  } catch (error) {
    if (!(error instanceof UsageError || error instanceof LayoutError)) throw error;
    problem(path, error.message);
  }
}
