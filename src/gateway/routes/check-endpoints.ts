import { encodingNamed } from '../../common/encoding/encodings.js';
import { LayoutError, UsageError } from '../../common/errors/errors.js';
import { didYouMean } from '../../common/errors/nearest.js';
import { isDatePattern } from '../../common/values/dates.js';
import type { KeyPath, Problems } from '../../common/yaml/problems.js';
import { endpointKey, siblingEndpoint } from '../../config/endpoint.js';
import type { DestinationConfig, SourceConfig } from '../../config/route.js';
import type { Config } from '../../config/schema.js';
import type { Format } from '../../format/model/format.js';
import { isTagName } from '../../format/model/tag.js';
import { outputPhysicalFormat } from '../../format/model/files.js';
import { framingNamed } from '../../record/framing/framings.js';
import { dcbFor } from '../deliver/connect-direct/dcb.js';
import { outgoingEnvelope } from '../envelopes/envelope.js';
import { nameFor, completeNameParts } from './names.js';
import { carries, inputFor, type Route } from './route.js';

const ANY_TIME = '2000-01-01T00:00:00';

/** What the checks of one route are handed. */
export interface PlanContext {
  readonly home: string;
  readonly config: Config;
  /** Its key paths start within the route. */
  readonly problems: Problems;
}

export interface PlannedOutput {
  readonly name: string;
  /** Not set for a table, or for a file that is only moved. */
  readonly format?: Format;
  readonly datasetName?: string;
  readonly movesMoney?: boolean;
  /** The field or column whose sum is the output's amount. */
  readonly amount?: string;
}

/** Checks a route's `from` and `to`. */
export function checkEndpoints(route: Route, outputs: readonly PlannedOutput[], context: PlanContext): void {
  checkSource(route.from, context);
  checkDestinationList(route, context);
  const sentPaths = new Set<string>();
  for (const [position, target] of route.to.entries()) {
    const path = ['to', position];
    checkDestination(target, outputs, path, context);
    const sent = target.reports ? [{ name: 'reports' }] : outputs.filter(({ name }) => carries(target, name));
    for (const output of sent) {
      context.problems.attempt(path, () => checkPhysicalFormat(target, output));
      context.problems.attempt([...path, 'connectDirect'], () => checkConnectDirect(target, output));
      context.problems.attempt([...path, 'name'], () =>
        checkName(context.home, route, target, output, sentPaths),
      );
    }
  }
}

function checkSource(from: SourceConfig, context: PlanContext): void {
  const { home, problems } = context;
  checkSharedKeys(from, ['from'], context);
  if (from.moveTo && endpointKey(home, siblingEndpoint(from, from.moveTo)) === endpointKey(home, from))
    problems.add(['from', 'moveTo'], 'it must be another folder, or the files would be taken again');
}

function checkDestinationList({ to, expect }: Route, { problems }: PlanContext): void {
  const forFiles = to.filter(({ reports }) => !reports);
  if (forFiles.length === 0) problems.add(['to'], 'give a destination for the file itself too');
  if (expect?.collectedWithin !== undefined && !forFiles.some(({ kind }) => kind === 'folder'))
    problems.add(
      ['expect', 'collectedWithin'],
      'collection can be seen only in a folder, and not on a remote',
    );
}

function checkDestination(
  target: DestinationConfig,
  outputs: readonly PlannedOutput[],
  path: KeyPath,
  context: PlanContext,
): void {
  const { output, reports, encoding, framing, tag } = target;
  const names = outputs.map(({ name }) => name);
  checkSharedKeys(target, path, context);
  if (output !== undefined && !names.includes(output))
    context.problems.add([...path, 'output'], `there is no such output${didYouMean(output, names)}`);
  if (reports && (output || encoding || framing || tag))
    context.problems.add(path, 'reports are sent as they are: leave out output, encoding, framing and tag');
}

/** Checks the keys that a source and a destination both have. */
function checkSharedKeys(
  endpoint: SourceConfig | DestinationConfig,
  path: KeyPath,
  { config, problems }: PlanContext,
): void {
  const { encoding, framing } = endpoint;
  const remotes = Object.keys(config.remotes);
  if (endpoint.kind === 'remote' && !remotes.includes(endpoint.remote)) {
    const { remote } = endpoint;
    problems.add([...path, 'remote'], `${remote} is not listed under remotes${didYouMean(remote, remotes)}`);
  }
  if (encoding) problems.attempt([...path, 'encoding'], () => encodingNamed(encoding));
  if (framing) problems.attempt([...path, 'framing'], () => framingNamed(framing));
}

function checkPhysicalFormat(target: DestinationConfig, { format }: PlannedOutput): void {
  if (target.reports || (target.encoding ?? target.framing) === undefined) return;
  if (!format) throw new UsageError('encoding and framing are for records, so they need a format');
  try {
    outputPhysicalFormat(format, target);
  } catch (error) {
    // An unknown encoding or framing has already been reported under its own key.
    if (!(error instanceof LayoutError)) throw error;
  }
}

function checkConnectDirect(target: DestinationConfig, { format }: PlannedOutput): void {
  if (!target.connectDirect) return;
  if (!format || outgoingEnvelope(target))
    throw new UsageError(
      'a dataset for Connect:Direct needs a format, which gives its DCB, and cannot go under pgp',
    );
  dcbFor(target.framing ?? format.framing, format);
}

/** Checks the name that an output would be sent under, and adds its whole path to `sentPaths`. */
function checkName(
  home: string,
  route: Route,
  target: DestinationConfig,
  output: PlannedOutput,
  sentPaths: Set<string>,
): void {
  const name = makeTrialName(route, target, output);
  const folder = endpointKey(home, target);
  const keepsItsName = !target.name && !route.mapping;
  if (isTagName(name)) throw new UsageError('it would be taken for a TAG');
  if (sentPaths.has(`${folder}/${name}`))
    throw new UsageError('two files would have this name: choose one with output, or add {output}');
  if (folder === endpointKey(home, route.from) && (keepsItsName || inputFor(route, name)))
    throw new UsageError('the route would take its own files again: use another folder or name');
  sentPaths.add(`${folder}/${name}`);
}

/** Names a made-up file, which shows whether the template can be filled. */
function makeTrialName(
  route: Route,
  target: DestinationConfig,
  { name, datasetName }: PlannedOutput,
): string {
  const tokens = Array.from(datasetName?.matchAll(/\{([^{}]*)\}/g) ?? [], ([, token = '']) => token);
  const fromRecords = Object.fromEntries(
    tokens.filter((token) => !isDatePattern(token)).map((token) => [token, 'X']),
  );
  const usual = route.mapping || target.reports ? (datasetName ?? name) : '{file}';
  const origin = { transfer: 1, file: 'FILE', output: name, usual, dataset: datasetName };
  return nameFor(target, completeNameParts(origin, fromRecords), ANY_TIME);
}
