import type { Catalog } from '../../catalog/catalog.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../../format/model/format.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import { didYouMean } from '../../common/errors/nearest.js';

import { resolveMapping } from '../../engine/mapping/run.js';
import { settingProblems } from '../../engine/mapping/settings.js';
import type { LoadedConfig } from '../../config/load.js';
import type { ConfigProblem } from '../../common/yaml/problems.js';
import type { RouteConfig } from '../../config/route.js';
import type { Config } from '../../config/schema.js';
import { incomingEnvelope, outgoingEnvelope } from '../envelopes/envelope.js';
import { checkEnds, type Checking, type PlannedOutput } from './check-ends.js';
import { earlierClaims, inputsOf } from './plan-inputs.js';
import { carries, ONLY_FILE, type Route } from './route.js';

const MAX_DROP_PERCENT = 25;

export interface Plan {
  readonly config: Config;
  readonly routes: readonly Route[];
  readonly warnings: readonly string[];
}

/** Checks all that the config says against the catalog, so that no file meets a fault of the config. */
export async function planRoutes(home: string, loaded: LoadedConfig, catalog: Catalog): Promise<Plan> {
  const { config } = loaded;
  const problems: ConfigProblem[] = [];
  const routes: Route[] = [];
  const warnings: string[] = [];
  for (const [name, given] of Object.entries(config.routes)) {
    const checking: Checking = {
      home,
      config,
      problem: (path, message) => problems.push({ path: ['routes', name, ...path], message }),
    };
    const work = await findWork(given, catalog, checking);
    if (!work) continue;
    const outputs = outputsOf(work);
    const inputs = inputsOf(given, work.mapping, checking);
    const lists = outputs.flatMap(({ format }) => format ?? []);
    const route: Route = {
      ...given,
      name,
      inputs,
      yieldsTo: earlierClaims(given, inputs, routes, checking),
      onError: onErrorOf(given, work, checking),
      state: work.mapping?.state,
      replacesList: lists.length > 0 && lists.every((format) => format.replacesList),
      movesMoney: outputs.some((output) => output.movesMoney),
      maxDropPercent: checkSettings(given, work, checking),
      formats: listFormats(work),
    };
    checkEnds(route, outputs, checking);
    routes.push(route);
    warnings.push(...warningsOf(route, outputs));
  }
  if (problems.length > 0) throw loaded.refuse(problems);
  return { config, routes, warnings };
}

/** Apart from `planRoutes`, because an operator's commands run without the service's secrets. */
export async function checkRouteKeys(home: string, loaded: LoadedConfig): Promise<void> {
  for (const [name, { from, to }] of Object.entries(loaded.config.routes)) {
    for (const [index, envelope] of [incomingEnvelope(from), ...to.map(outgoingEnvelope)].entries()) {
      if (!envelope) continue;
      try {
        await envelope.checkKeys(home);
      } catch (error) {
        if (!(error instanceof UsageError)) throw error;
        const end = index === 0 ? ['from'] : ['to', index - 1];
        throw loaded.refuse([{ path: ['routes', name, ...end, envelope.key], message: error.message }]);
      }
    }
  }
}

interface Work {
  readonly mapping?: Mapping;
  readonly format?: Format;
}

async function findWork(
  route: RouteConfig,
  catalog: Catalog,
  { config, problem }: Checking,
): Promise<Work | undefined> {
  if (route.collate && !route.mapping)
    problem(['collate'], 'only a mapping can gather several files into one');
  if (route.answers !== undefined && !Object.hasOwn(config.routes, route.answers))
    problem(['answers'], `there is no such route${didYouMean(route.answers, Object.keys(config.routes))}`);
  try {
    if (route.mapping) {
      const mapping = await catalog.mapping(route.mapping);
      const settings = mapping.settings.safeParse(route.settings);
      return { mapping: settings.success ? resolveMapping(mapping, settings.data) : mapping };
    }
    return route.format ? { format: await catalog.format(route.format) } : {};
  } catch (error) {
    if (!(error instanceof UsageError)) throw error;
    problem([route.mapping ? 'mapping' : 'format'], error.message);
    return undefined;
  }
}

function onErrorOf({ onError }: RouteConfig, { mapping }: Work, { problem }: Checking): Route['onError'] {
  if (mapping?.onError !== 'always-hold') return onError ?? mapping?.onError;
  if (onError === 'skip')
    problem(['onError'], `the file of ${mapping.id} must be complete, so no record can be skipped`);
  return 'hold';
}

function listFormats({ mapping, format }: Work): Route['formats'] {
  if (!mapping) {
    const only = format ? { [ONLY_FILE]: format } : {};
    return { inputs: only, outputs: only };
  }
  const byName = (sides: Mapping['inputs'] | Mapping['outputs']): Route['formats']['inputs'] =>
    Object.fromEntries(
      Object.entries(sides).map(([name, side]) => [name, 'format' in side ? side.format : undefined]),
    );
  return { inputs: byName(mapping.inputs), outputs: byName(mapping.outputs) };
}

function outputsOf({ mapping, format }: Work): PlannedOutput[] {
  if (!mapping) return [{ name: ONLY_FILE, format, ...factsOf(format) }];
  return Object.entries(mapping.outputs).map(([name, output]) =>
    'format' in output
      ? { name, format: output.format, ...factsOf(output.format) }
      : { name, ...factsOf(output) },
  );
}

function factsOf({ datasetName, movesMoney }: Omit<PlannedOutput, 'name'> = {}): Omit<PlannedOutput, 'name'> {
  return { datasetName, movesMoney };
}

/** Gives the route's limit for the volume hold, which is a setting. */
function checkSettings({ settings }: RouteConfig, { mapping, format }: Work, { problem }: Checking): number {
  if (!mapping && !format && Object.keys(settings).length > 0)
    problem(['settings'], 'a route that only moves files has no settings');
  for (const { key, message } of mapping ? settingProblems(mapping.settings, settings) : []) {
    problem(['settings', ...key.split('.').filter(Boolean)], message);
  }
  const parsed = (mapping ? mapping.settings.safeParse(settings).data : settings) as
    typeof settings | undefined;
  const percent = String(parsed?.maxDropPercent ?? MAX_DROP_PERCENT);
  if (!/^(100|\d\d?)$/.test(percent))
    problem(['settings', 'maxDropPercent'], 'expected a number from 0 to 100');
  return Number(percent);
}

function warningsOf(route: Route, outputs: readonly PlannedOutput[]): string[] {
  return outputs.flatMap(({ name, format }) => {
    if (!route.to.some((target) => carries(target, name)))
      return `route ${route.name} sends its output ${name} nowhere; it is only kept in the archive`;
    if (!format || format.provenance === 'published' || route.layoutConfirmed) return [];
    return (
      `route ${route.name} sends ${format.id}, whose layout is ${format.provenance}: ` +
      'confirm it with the partner, then set layoutConfirmed: true'
    );
  });
}
