import type { Command } from 'commander';
import { runCheck } from '../../tools/check.js';
import { copybookAdvice } from '../copybook-advice.js';
import { example, readGlobals } from '../globals.js';
import {
  addFormOptions,
  addLayoutOptions,
  loadGivenFormat,
  inputFile,
  type LayoutOptions,
} from '../layout-options.js';
import { resolveNow } from '../../config/now.js';
import { printResult } from '../print-result.js';

interface Options extends LayoutOptions {
  readonly json?: boolean;
  readonly report?: string;
}

export function register(program: Command): void {
  const command = program
    .command('check <file>')
    .description("put a file through its partner's checks; nothing is sent");
  addFormOptions(addLayoutOptions(command), 'input')
    .option('--json', 'print the result as JSON')
    .option('--report <dir>', 'write the reports, the findings as a workbook and the rejected records')
    .addHelpText('after', example('crossdock check Daily-CLIENTS.TXT --format crs.clients'))
    .action(async (path: string, options: Options) => {
      const globals = readGlobals(command);
      const format = await loadGivenFormat(command);
      const result = await runCheck(format, inputFile(path, options), {
        now: await resolveNow(globals),
        settings: globals.settings,
        reportFolder: options.report,
      });
      printResult(
        result,
        options.json,
        [
          `${path} ${result.status === 'ok' ? 'passes' : 'fails'} as ${format.id}.`,
          ...copybookAdvice(format, options, result),
        ].join('\n'),
      );
    });
}
