import { plural } from '../../../common/values/text.js';
import { homePath } from '../../../config/home.js';
import { loadConfig } from '../../../config/load.js';
import { planRoutes } from '../../routes/plan.js';
import type { Route } from '../../routes/route.js';
import { describeError } from '../../retry.js';
import { checkDatabase, checkLedger } from './database.js';
import { ok, problem, warning, type Diagnosis, type DoctorContext, type Probes } from './diagnosis.js';
import { checkDisks, checkFolders, checkPermissions } from './folders.js';
import { checkKeys } from './keys.js';
import { checkPorts } from './ports.js';

export type CheckResult = Diagnosis & { readonly check: string };

const CHECKS: Readonly<Record<string, (context: DoctorContext) => Diagnosis[] | Promise<Diagnosis[]>>> = {
  config: checkConfig,
  folders: checkFolders,
  permissions: checkPermissions,
  keys: checkKeys,
  ports: checkPorts,
  disk: checkDisks,
  database: checkDatabase,
  ledger: checkLedger,
};

/** Runs every check on a home. One that throws is reported as a problem, and stops no other. */
export async function runChecks(home: string, probes: Probes): Promise<CheckResult[]> {
  let context: DoctorContext;
  try {
    context = { home, probes, ...(await planRoutes(home, loadConfig(home), await probes.openCatalog(home))) };
  } catch (error) {
    const fix = `see docs/config.md, and fix ${homePath(home, 'config')}; the other checks need it`;
    return describeError(error)
      .split('\n')
      .map((line) => ({ check: 'config', ...problem(line, fix) }));
  }
  const results: CheckResult[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    try {
      results.push(...(await run(context)).map((diagnosis) => ({ check, ...diagnosis })));
    } catch (error) {
      const message = `it cannot be checked: ${(error as Error).message}`;
      results.push({ check, ...problem(message, "run doctor as the service's user") });
    }
  }
  return results;
}

function checkConfig({ config, routes, warnings }: DoctorContext): Diagnosis[] {
  const found = warnings.map((message) => warning(message, 'see docs/config.md'));
  for (const { name } of routes.filter(lacksGuard)) {
    const fix = 'give it holdIf or approval; see docs/operations.md';
    found.push(
      warning(`route ${name} moves money and is unguarded: a wrong file would go with no hold`, fix),
    );
  }
  if (!config.alerts.email && !config.alerts.webhook) {
    const fix = 'set alerts.email or alerts.webhook; see docs/alerts.md';
    found.push(warning('alerts reach nobody: they are only logged', fix));
  }
  return [ok(`it is valid, with ${plural(routes.length, 'route')}`), ...found];
}

/** A list with amounts counts as moving money: it may be sent twice, but the partner collects what it says. */
function lacksGuard({ holdIf, approval, movesMoney, formats }: Route): boolean {
  if (holdIf || approval === 'required') return false;
  return movesMoney || Object.values(formats.outputs).some((format) => format?.replacesList && format.amount);
}
