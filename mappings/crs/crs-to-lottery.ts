import { z } from 'zod';
import { formatCents, formatDate } from '#sdk/format';
import { defineMapping, filtered, rejected, setting, used, type At, type Outcome } from '#sdk/mapping';
import { exclusionInput, ON_EXCLUSION_LIST, rememberExclusions } from '../shared/debts.js';
import { cutToWidth, toPlainUpper } from '../shared/text.js';
import { crsClients, readSsn, type Client } from './formats/clients.js';
import { DAY_PATTERN } from './formats/conventions.js';
import { crsLottery, LOTTERY_NAME_WIDTH } from './formats/lottery.js';
import { checkExtractAge, extractStampEditor, STAMP_FIELDS } from './rules/extract-age.js';
import { exclusionEditor } from '../shared/exclusion-editor.js';

const SSN = 'WS-CLI-SSN-NO';
const NAME = 'WS-CLI-NAME-1';
const BALANCE = 'WS-CLI-BAL-DUE';

export const crsToLottery = defineMapping({
  id: 'crs-to-lottery',
  title: "CRS clients to the lottery's list of debtors",
  inputs: {
    clients: { format: crsClients, amount: BALANCE, uses: [SSN, NAME, BALANCE], usesIfPresent: STAMP_FIELDS },
    exclude: exclusionInput,
  },
  outputs: { lottery: { format: crsLottery } },
  // The program in the document lists every client, whatever the balance, so there is no default.
  settings: z.strictObject({ minimumBalance: setting.money().optional() }),
  state: 'lottery-list',
  stateEditors: [exclusionEditor, extractStampEditor],
  stateIsOptional: true,

  run(run) {
    const { inputs, outputs } = run;
    const { minimumBalance } = run.settings;
    const runDate = formatDate(run.now, DAY_PATTERN);
    const isExcluded = rememberExclusions(run, inputs.exclude);
    const age = checkExtractAge(run, 'lottery');

    function list(client: Client, at: At): Outcome {
      age.see(client);
      if (isExcluded(client[SSN])) return filtered(ON_EXCLUSION_LIST);
      const balance = client[BALANCE] ?? 0n;
      if (minimumBalance !== undefined && balance < minimumBalance)
        return filtered(`owes under $${formatCents(minimumBalance)}`);
      if (!readSsn(client)) return filtered('has no SSN');
      if (!/^\d{9}$/.test(client[SSN])) return rejected('invalid-ssn', SSN, 'expected nine digits');

      outputs.lottery.write({
        'OUTPUT-SSN': client[SSN],
        'OUTPUT-CFS-CASENUM': 'CRS',
        'OUTPUT-CLIENT-NAME': lotteryName(client[NAME].trim(), at),
        'OUTPUT-RUN-DATE': runDate,
      });
      if (balance <= 0n) {
        const message = 'is listed but owes nothing; the setting minimumBalance leaves such clients out';
        at.remark({ severity: 'note', code: 'owes-nothing', field: BALANCE, message });
      }
      return used;
    }

    inputs.clients.each(list, { person: readSsn });
    age.finish();
  },
});

function lotteryName(name: string, at: At): string {
  const plain = /^[ -~]*$/.test(name) ? name : toPlainUpper(name);
  if (plain !== name)
    at.remark({ severity: 'note', code: 'folded', field: NAME, message: 'written in plain capital letters' });
  return cutToWidth(plain, LOTTERY_NAME_WIDTH, NAME, at);
}
