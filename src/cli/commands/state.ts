import { basename } from 'node:path';
import { type Command, Option } from 'commander';
import { isValidSsn } from '../../common/values/ssn.js';
import {
  type Change,
  correctDebt,
  describeChange,
  STATUSES,
} from '../../../mappings/top/rules/corrections.js';
import { UsageError } from '../../common/errors/errors.js';
import { parseDecimal } from '../../common/values/money.js';
import { openTable } from '../../table/model/open.js';
import { addDecisionOptions } from '../decision.js';
import { example } from '../globals.js';
import { addStateOptions, changeState, readState } from '../state/access.js';
import { loadBalances } from '../state/load.js';
import { describeCorrection, describeState, exportState } from '../state/show.js';

interface CorrectOptions {
  readonly balance?: string;
  readonly status?: (typeof STATUSES)[number];
  readonly ssn?: string;
  readonly site?: string;
  readonly forget?: boolean;
}

export function register(program: Command): void {
  const state = program
    .command('state')
    .description('show, load or correct the record of the debts that TOP holds')
    .addHelpText('after', example('crossdock state show --state state/'));

  addStateOptions(state.command('show [debt]'))
    .description('show the balances, and the corrections made to them')
    .option('--json', 'print them as JSON')
    .addOption(
      new Option('-o, --output <file>', 'write every debt, with its SSN, as a table').conflicts('json'),
    )
    .addHelpText('after', example('crossdock state show 004100200101', 'crossdock state show -o debts.xlsx'))
    .action(show);

  addDecisionOptions(addStateOptions(state.command('load <table>')))
    .description('enter debts that TOP holds already, from the columns debt, ssn, balance and status')
    .addHelpText('after', example('crossdock state load balances.xlsx --reason "balances at TOP on 2 March"'))
    .action(load);

  addDecisionOptions(addStateOptions(state.command('correct <debt>')))
    .description('record a change that was made directly at TOP')
    .option('--balance <dollars>', 'the balance that TOP now holds')
    .addOption(new Option('--status <status>', 'its status at TOP').choices(STATUSES))
    .option('--ssn <digits>', 'the SSN that TOP now holds')
    .option('--site <agency/site>', 'the site under which TOP now holds it')
    .addOption(
      new Option('--forget', 'TOP does not hold it, so that it is added if it is certified').conflicts([
        'balance',
        'status',
        'ssn',
        'site',
      ]),
    )
    .addHelpText(
      'after',
      example('crossdock state correct 004100200101 --balance 500.00 --reason "offset refunded at TOP"'),
    )
    .action(correct);
}

async function show(
  debt: string | undefined,
  { json, output }: { json?: boolean; output?: string },
  command: Command,
): Promise<void> {
  console.log(
    await readState(command, (state) =>
      output ? exportState(state, debt, output) : describeState(state, debt, json),
    ),
  );
}

async function load(path: string, _options: unknown, command: Command): Promise<void> {
  const file = basename(path);
  const table = await openTable(path, {});
  try {
    const correction = await changeState(command, `debts loaded from ${file}`, (state, author) =>
      loadBalances(state, table, file, author),
    );
    console.log(describeCorrection(correction));
  } finally {
    table.close();
  }
}

async function correct(debt: string, options: CorrectOptions, command: Command): Promise<void> {
  const change = changeOf(options);
  const correction = await changeState(command, `debt ${debt}: ${describeChange(change)}`, (state, author) =>
    correctDebt(state, debt, change, author),
  );
  console.log(describeCorrection(correction));
}

function changeOf({ balance, status, ssn, site, forget }: CorrectOptions): Change {
  if (forget) return 'forget';
  const cents = balance === undefined ? undefined : parseDecimal(balance, 2);
  if (balance !== undefined && (cents === undefined || cents < 0n))
    throw new UsageError('--balance takes an amount such as 125.00');
  if (ssn !== undefined && !isValidSsn(ssn))
    throw new UsageError('--ssn takes the nine digits of a valid SSN');
  if (site !== undefined && !/^[A-Z0-9]{1,8}\/[A-Z0-9]{1,8}$/.test(site))
    throw new UsageError('--site takes the agency id and the site id, as in FS/WA');
  const change = {
    ...(cents !== undefined && { balance: cents }),
    ...(status && { active: status === 'active' }),
    ...(ssn && { ssn }),
    ...(site && { site }),
  };
  if (Object.keys(change).length === 0)
    throw new UsageError('say what changed at TOP, with --balance, --status, --ssn, --site or --forget');
  return change;
}
