import { z } from 'zod';
import { RepeatFinder, ssnNumber } from '#sdk/format';
import { defineMapping, filtered, rejected, type Input } from '#sdk/mapping';
import { demoExtracts } from '../crs/demo.js';
import { crsClients, type Client } from '../crs/formats/clients.js';
import { checkExtractAge, extractStampEditor, STAMP_FIELDS } from '../crs/rules/extract-age.js';
import { exclusionInput, ON_EXCLUSION_LIST, rememberExclusions } from '../shared/debts.js';
import { nameOrder, readName } from '../shared/names.js';
import { dorSetoff, SETOFF_MINIMUM } from './formats/setoff.js';
import { referralSettings, referTo, under } from './rules/referral.js';
import { exclusionEditor } from '../shared/exclusion-editor.js';

const WHY_REFERRAL_LIST =
  'must be true. The extract does not show bankruptcy, hearings or service of notice, so Crossdock cannot tell who ' +
  'may be referred. Setting referralList to true states that the extract holds all the clients whom you refer to ' +
  'DOR, and no others';

const underMinimum = under(SETOFF_MINIMUM);

const FIELDS = { ssn: 'WS-CLI-SSN-NO', cents: 'WS-CLI-BAL-DUE', zip: 'WS-ADDR1-ZIP' } as const;
const USES = [
  ...Object.values(FIELDS),
  'WS-CLI-NAME-1',
  'WS-ADDR1-STREET-1',
  'WS-ADDR1-STREET-2',
  'WS-ADDR1-CITY',
  'WS-ADDR1-STATE',
] as const;

export const crsToDor = defineMapping({
  id: 'crs-to-dor',
  title: "CRS clients to DOR's setoff list",
  inputs: {
    clients: { format: crsClients, amount: FIELDS.cents, uses: USES, usesIfPresent: STAMP_FIELDS },
    exclude: exclusionInput,
  },
  outputs: { setoff: { format: dorSetoff } },
  settings: z.strictObject({
    ...referralSettings,
    nameOrder,
    referralList: z.literal([true, 'true'], WHY_REFERRAL_LIST),
  }),
  state: 'dor-list',
  stateEditors: [exclusionEditor, extractStampEditor],
  stateIsOptional: true,

  run(run) {
    const { inputs, outputs, settings } = run;
    const { clients } = inputs;
    const isExcluded = rememberExclusions(run, inputs.exclude);
    const age = checkExtractAge(run, settings.agencyCode);
    const isRepeated = findRepeatedSsns(clients);
    const refer = referTo(outputs.setoff, settings, FIELDS);

    clients.each((client, at) => {
      age.see(client);
      const ssn = client['WS-CLI-SSN-NO'];
      const cents = client['WS-CLI-BAL-DUE'] ?? 0n;
      if (isExcluded(ssn)) return filtered(ON_EXCLUSION_LIST);
      // Adding the balances up could seize a refund twice for one debt, and choosing one would be a guess.
      if (isRepeated(ssn)) return rejected('repeated-ssn', FIELDS.ssn, 'another record has the same SSN');
      if (cents < SETOFF_MINIMUM) return underMinimum;

      const name = readName(client['WS-CLI-NAME-1'], settings.nameOrder, 'WS-CLI-NAME-1', at);
      const { 'WS-ADDR1-STREET-1': firstLine, 'WS-ADDR1-STREET-2': secondLine } = client;
      const { 'WS-ADDR1-CITY': city, 'WS-ADDR1-STATE': state, 'WS-ADDR1-ZIP': zip } = client;
      const street = secondLine === '' ? firstLine : `${firstLine} ${secondLine}`;
      return refer({ ssn, name, street, city, state, zip, cents }, at);
    });
    age.finish();
  },

  demo: {
    settings: { agencyCode: '1234', referralList: true },
    files: (_random, now) => ({ clients: demoExtracts(now).clients }),
  },
});

function findRepeatedSsns(clients: Input<Client>): (ssn: string) => boolean {
  const finder = new RepeatFinder();
  for (const { 'WS-CLI-SSN-NO': ssn } of clients.scan({ unchecked: true })) {
    const number = ssnNumber(ssn);
    if (number >= 0) finder.see(number);
  }
  const repeated = finder.finish();
  return (ssn) => finder.hasRepeats && repeated.has(ssnNumber(ssn));
}
