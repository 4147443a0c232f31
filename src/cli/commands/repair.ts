import { chmod, copyFile } from 'node:fs/promises';
import { type Command, Option } from 'commander';
import { openCatalog } from '../../app/catalog.js';
import { print } from '../../app/terminal.js';
import { UsageError } from '../../common/errors/errors.js';
import { plural } from '../../common/values/text.js';
import { loadConfig } from '../../config/load.js';
import { planRoutes } from '../../gateway/routes/plan.js';
import { repair, withRejectsWorkbook } from '../../gateway/transfers/repair.js';
import { NoSuchTransfer } from '../../storage/ledger/transfers.js';
import { kindOfName } from '../../table/model/write.js';
import { pendingOutput } from '../../tools/output-file.js';
import { type Change, createRepairTasks } from '../../tools/repair/repair.js';
import { addDecisionOptions, readDecision, requireReason } from '../decision.js';
import { collect, example, parseCount, readFieldFlags, readHome } from '../globals.js';
import { withLedger } from '../home.js';

interface Options {
  readonly input?: string;
  readonly record?: string;
  readonly field?: string[];
  readonly drop?: boolean;
  readonly from?: string;
  readonly output?: string;
  readonly reason?: string;
}

const ONE_RECORD = ['record', 'field', 'drop'];

export function register(program: Command): void {
  addDecisionOptions(program.command('repair <id>'))
    .description('change or drop records of a held transfer; retry then runs the whole file')
    .option('--input <name>', 'which input or file, if the transfer has several')
    .option('--record <number>', 'the record, by the number that its findings give')
    .option('--field <name=value>', 'a field and its new value; may be repeated', collect)
    .addOption(new Option('--drop', 'leave the record out; it is counted as filtered').conflicts('field'))
    .addOption(
      new Option('-o, --output <file>', 'write the rejected records as a workbook to correct').conflicts([
        ...ONE_RECORD,
        'from',
      ]),
    )
    .addOption(new Option('--from <file>', 'take back the rejected records, corrected').conflicts(ONE_RECORD))
    .addHelpText(
      'after',
      example(
        'crossdock repair 42 --record 412 --field WS-CLI-BAL-DUE=600.00 --reason "confirmed with CRS"',
        'crossdock repair 42 -o rejected.xlsx',
        'crossdock repair 42 --from rejected.xlsx --reason "corrected by the claims unit"',
      ),
    )
    .action(run);
}

async function run(idText: string, options: Options, command: Command): Promise<void> {
  const id = parseCount("a transfer's ID", idText);
  const request = readRequest(options);
  const home = readHome(command);
  const catalog = await openCatalog(home);
  const { config, routes } = await planRoutes(home, loadConfig(home), catalog);
  const order = { ...readDecision(command, config.timeZone), input: options.input };
  const lines = await withLedger(home, async (ledger) => {
    const context = { home, ledger, routes, timeZone: config.timeZone, tasks: createRepairTasks(catalog) };
    if ('workbook' in request) {
      return withRejectsWorkbook(context, id, order, async ({ path, records }) => [
        `Wrote ${await saveCopy(path, request.workbook)}, with ${plural(records, 'record')}.`,
        `Correct it, and hand it back with "crossdock repair ${id} --from ${request.workbook}".`,
      ]);
    }
    return [
      `Transfer ${id} is repaired: ${await repair(context, id, order, request)}.`,
      `It stays held until "crossdock retry ${id}" runs the whole file.`,
    ];
  });
  if (!lines) throw new NoSuchTransfer(id);
  print(lines);
}

function readRequest({ record, field, drop, from, output, reason }: Options): Change | { workbook: string } {
  if (output !== undefined) {
    if (kindOfName(output) !== 'xlsx') throw new UsageError('-o must name an .xlsx file');
    return { workbook: output };
  }
  requireReason('a repair', { reason });
  if (from !== undefined) return { correctedFile: from };
  if (record === undefined || !(field ?? drop))
    throw new UsageError('pass --record N with --field NAME=VALUE or --drop, or pass --from FILE');
  const number = parseCount('--record', record);
  return field ? { record: number, fields: readFieldFlags(field) } : { record: number, drop: true };
}

async function saveCopy(from: string, to: string): Promise<string> {
  const output = pendingOutput(to);
  try {
    await copyFile(from, output.path);
    await chmod(output.path, 0o600);
    return output.keep();
  } finally {
    output.discard();
  }
}
