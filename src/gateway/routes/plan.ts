import type { Catalog } from '../../catalog/catalog.js';
import { UsageError } from '../../common/errors/errors.js';
import type { Format } from '../../format/model/format.js';
import type { Mapping } from '../../engine/mapping/mapping.js';
import { resolveMapping } from '../../engine/mapping/run.js';
import type { LoadedConfig } from '../../config/load.js';
import { Problems } from '../../common/yaml/problems.js';
import type { RouteConfig } from '../../config/route.js';
import type { Config } from '../../config/schema.js';
import { incomingEnvelope, outgoingEnvelope } from '../envelopes/envelope.js';
import { KeyLapsed } from '../envelopes/key-lapsed.js';
import { checkEndpoints, type PlanContext, type PlannedOutput } from './check-endpoints.js';
import { findEarlierClaims, planInputs } from './plan-inputs.js';
import { carries, ONLY_FILE, type Route } from './route.js';

const MAX_DROP_PERCENT = 25;
const HOUR_MS = 3_600_000;

export interface Plan {
  readonly config: Config;
  readonly routes: readonly Route[];
  readonly warnings: readonly string[];
}

/** Checks all that the config says against the catalog, so that no file meets a fault of the config. */
export async function planRoutes(home: string, loaded: LoadedConfig, catalog: Catalog): Promise<Plan> {
  const { config } = loaded;
  const problems = new Problems();
  const routes: Route[] = [];
  const warnings: string[] = [];
  for (const [name, given] of Object.entries(config.routes)) {
    const context = { home, config, problems: problems.under('routes', name) };
    const step = await findStep(given, catalog, context);
    if (!step) continue;
    const route = planRoute(name, given, step, routes, context);
    const outputs = listOutputs(step);
    checkEndpoints(route, outputs, context);
    checkLimits(route, outputs, context);
    routes.push(route);
    warnings.push(...listWarnings(route, outputs));
  }
  if (problems.found.length > 0) throw loaded.refuse(problems.found);
  return { config, routes, warnings };
}

function planRoute(
  name: string,
  given: RouteConfig,
  step: Step,
  earlier: readonly Route[],
  context: PlanContext,
): Route {
  const inputs = planInputs(given, step.mapping, context);
  const outputs = listOutputs(step);
  const formats = outputs.flatMap(({ format }) => format ?? []);
  const replacesList = formats.length > 0 && formats.every((format) => format.replacesList);
  return {
    ...given,
    name,
    inputs,
    yieldsTo: findEarlierClaims(given, inputs, earlier, context),
    onError: chooseOnError(given, step, context),
    state: step.mapping?.state,
    replacesList,
    repeatable: replacesList ? 'snapshot' : findRepeatable(step),
    openItems: planOpenItems(given, step, context),
    movesMoney: outputs.some((output) => output.movesMoney),
    maxDropPercent: checkSettings(given, step, context),
    formats: listFormats(step),
  };
}

/**
 * Checks the keys of the routes' envelopes, and gives a warning for each that has lapsed. `planRoutes` does not check
 * them, since an operator's commands run without secrets.
 */
export async function checkRouteKeys(home: string, loaded: LoadedConfig): Promise<string[]> {
  const lapsed: string[] = [];
  for (const [name, { from, to }] of Object.entries(loaded.config.routes)) {
    const envelopes = [
      { path: ['from'], envelope: incomingEnvelope(from) },
      ...to.map((target, position) => ({ path: ['to', position], envelope: outgoingEnvelope(target) })),
    ];
    for (const { path, envelope } of envelopes) {
      await envelope?.checkKeys(home).catch((error: unknown) => {
        if (!(error instanceof UsageError)) throw error;
        if (!(error instanceof KeyLapsed))
          throw loaded.refuse([{ path: ['routes', name, ...path, envelope.key], message: error.message }]);
        lapsed.push(`route ${name} cannot deliver until a key is replaced: ${error.message}`);
      });
    }
  }
  return lapsed;
}

/** What a route does to its files: map them, check them against a format or, with neither, only move them. */
interface Step {
  readonly mapping?: Mapping;
  readonly format?: Format;
}

function findStep(
  route: RouteConfig,
  catalog: Catalog,
  { config, problems }: PlanContext,
): Promise<Step | undefined> {
  if (route.collate && !route.mapping)
    problems.add(['collate'], 'only a mapping can join several files into one');
  if (route.answers !== undefined)
    problems.knows(['answers'], 'route', route.answers, Object.keys(config.routes));
  return problems.attemptAsync([route.mapping ? 'mapping' : 'format'], loadStep(route, catalog));
}

async function loadStep(route: RouteConfig, catalog: Catalog): Promise<Step> {
  if (!route.mapping) return route.format ? { format: await catalog.format(route.format) } : {};
  const mapping = await catalog.mapping(route.mapping);
  const settings = mapping.settings.safeParse(route.settings);
  return { mapping: settings.success ? resolveMapping(mapping, settings.data) : mapping };
}

function chooseOnError(
  { onError }: RouteConfig,
  { mapping }: Step,
  { problems }: PlanContext,
): Route['onError'] {
  if (mapping?.onError !== 'always-hold') return onError ?? mapping?.onError;
  if (onError === 'skip')
    problems.add(['onError'], `the file of ${mapping.id} must be complete, so no record can be skipped`);
  return 'hold';
}

function findRepeatable({ mapping }: Step): Route['repeatable'] {
  if (mapping?.state === undefined) return undefined;
  const tables = Object.values(mapping.inputs)
    .filter((input) => 'columns' in input)
    .filter(({ lookup }) => !lookup);
  if (tables.length === 0) return undefined;
  return tables.some(({ snapshot }) => snapshot) ? 'snapshot' : 'changes';
}

function planOpenItems(
  { alertAfter = {} }: RouteConfig,
  { mapping }: Step,
  { problems }: PlanContext,
): Route['openItems'] {
  const kinds = mapping?.openItems ?? [];
  const names = kinds.map(({ name }) => name);
  for (const name of Object.keys(alertAfter))
    problems.knows(['alertAfter', name], 'kind of open item', name, names);
  return kinds.map((kind) => {
    const ms = alertAfter[kind.name];
    return { ...kind, alertAfterHours: ms === undefined ? kind.alertAfterHours : ms / HOUR_MS };
  });
}

function listFormats({ mapping, format }: Step): Route['formats'] {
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

function listOutputs({ mapping, format }: Step): PlannedOutput[] {
  const outputs = mapping?.outputs ?? { [ONLY_FILE]: { format } };
  return Object.entries(outputs).map(([name, output]) => {
    if (!('format' in output))
      return { name, datasetName: output.datasetName, movesMoney: output.movesMoney, amount: output.amount };
    const { format } = output;
    return {
      name,
      format,
      datasetName: format?.datasetName,
      movesMoney: format?.movesMoney,
      amount: format?.amount,
    };
  });
}

/** Checks a route's settings, and gives `maxDropPercent`, the one that the gateway itself uses. */
function checkSettings(
  { settings }: RouteConfig,
  { mapping, format }: Step,
  { problems }: PlanContext,
): number {
  if (!mapping && !format && Object.keys(settings).length > 0)
    problems.add(['settings'], 'a route that only moves files has no settings');
  const parsed = (
    mapping ? problems.under('settings').validate(mapping.settings, settings, 'setting') : settings
  ) as typeof settings | undefined;
  const percent = String(parsed?.maxDropPercent ?? MAX_DROP_PERCENT);
  if (!/^(100|\d\d?)$/.test(percent))
    problems.add(['settings', 'maxDropPercent'], 'expected a number from 0 to 100');
  return Number(percent);
}

/** A limit on an amount that the route never has would look like a guard, and stop nothing. */
function checkLimits(
  { holdIf, to }: Route,
  outputs: readonly PlannedOutput[],
  { problems }: PlanContext,
): void {
  const sent = outputs.filter(({ name }) => to.some((target) => carries(target, name)));
  if (sent.some(({ amount }) => amount !== undefined)) return;
  for (const key of ['amountOver', 'amountChangePercent'] as const) {
    if (holdIf?.[key] !== undefined)
      problems.add(
        ['holdIf', key],
        'no output of this route has an amount; use recordsChangePercent or approval',
      );
  }
}

function listWarnings(route: Route, outputs: readonly PlannedOutput[]): string[] {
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
