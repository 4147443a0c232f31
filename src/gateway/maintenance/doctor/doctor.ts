import { configPath, loadConfig } from '../../../config/load.js';
import { describeError } from '../../runtime/retry.js';
import { planRoutes } from '../../routes/plan.js';
import { plural } from '../../../common/values/text.js';
import { openAlerts } from '../../../storage/ledger/alerts.js';
import { pauseReason } from '../../../storage/ledger/pause.js';
import { openCatalog } from '../../../app/catalog.js';
import { EXIT, print } from '../../../app/terminal.js';
import { withLedger } from '../../../cli/gateway/log.js';
import { stuckChannels } from '../../../cli/ops/alerts.js';
import { checkDatabase } from './database.js';
import { orElse, problem, warning, type Diagnosis, type Patient } from './diagnosis.js';
import { checkDisks, checkFolders, checkPermissions } from './folders.js';
import { checkKeys } from './keys.js';
import { checkPorts } from './ports.js';

export type Finding = Diagnosis & { readonly check: string };

const CHECKS: Readonly<Record<string, (patient: Patient) => Diagnosis[] | Promise<Diagnosis[]>>> = {
  config: checkConfig,
  folders: checkFolders,
  permissions: checkPermissions,
  keys: checkKeys,
  ports: checkPorts,
  disk: checkDisks,
  database: checkDatabase,
  ledger: checkLedger,
};

/** Gives the exit code. */
export async function runDoctor(home: string, json: boolean): Promise<number> {
  const findings = await examine(home);
  const problems = findings.filter(({ status }) => status === 'problem');
  if (json) process.stdout.write(`${JSON.stringify(findings, null, 2)}\n`);
  else
    print([
      ...findings.flatMap(describe),
      '',
      problems.length > 0 ? `${plural(problems.length, 'problem')} to mend.` : 'No problems.',
    ]);
  if (problems.some(({ check }) => check === 'config')) return EXIT.wrongUsage;
  return problems.length > 0 ? EXIT.dataFailed : EXIT.done;
}

export async function examine(home: string): Promise<Finding[]> {
  let patient: Patient;
  try {
    patient = { home, ...(await planRoutes(home, loadConfig(home), await openCatalog(home))) };
  } catch (error) {
    const mend = `see docs/config.md, and mend ${configPath(home)}; the other checks need it`;
    return describeError(error)
      .split('\n')
      .map((line) => ({ check: 'config', ...problem(line, mend) }));
  }
  const findings: Finding[] = [];
  for (const [check, run] of Object.entries(CHECKS)) {
    try {
      findings.push(...(await run(patient)).map((diagnosis) => ({ check, ...diagnosis })));
    } catch (error) {
      findings.push({
        check,
        ...problem(`it cannot be checked: ${(error as Error).message}`, "run doctor as the service's user"),
      });
    }
  }
  return findings;
}

function checkConfig({ config, routes, warnings }: Patient): Diagnosis[] {
  const isSilent = !config.alerts.email && !config.alerts.webhook;
  return [
    { status: 'ok', message: `it is valid, with ${plural(routes.length, 'route')}` },
    ...warnings.map((message) => warning(message, 'see docs/config.md')),
    ...(isSilent
      ? [
          warning(
            'alerts reach nobody: they are only logged',
            'set alerts.email or alerts.webhook; see docs/alerts.md',
          ),
        ]
      : []),
  ];
}

async function checkLedger({ home }: Patient): Promise<Diagnosis[]> {
  try {
    const found = await withLedger(home, async (ledger) => {
      const [paused, open, stuck] = [
        await pauseReason(ledger),
        await openAlerts(ledger),
        await stuckChannels(ledger),
      ];
      return [
        ...(paused === undefined
          ? []
          : [warning(`deliveries are paused: ${paused}`, 'crossdock resume --reason "..."')]),
        ...(open.length === 0
          ? []
          : [warning(`it has ${plural(open.length, 'open alert')}`, 'crossdock alerts')]),
        ...stuck.map((message) =>
          warning(message, 'mend the channel, and try it with: crossdock alerts test'),
        ),
      ];
    });
    return orElse(found ?? [], found ? 'it opens, and has no open alerts' : 'serve will make it');
  } catch (error) {
    const mend =
      "check that the service's user can reach it; if it is damaged, restore a backup into a new home";
    return [problem(`it cannot be opened: ${describeError(error)}`, mend)];
  }
}

function describe(finding: Finding): string[] {
  const head = `${finding.status.padEnd(8)} ${finding.check.padEnd(12)} `;
  return [
    head + finding.message,
    ...(finding.status === 'ok' ? [] : [`${' '.repeat(head.length)}to mend: ${finding.mend}`]),
  ];
}
