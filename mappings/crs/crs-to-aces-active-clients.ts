import { z } from 'zod';
import { defineMapping, filtered, rejected, used, type Outcome } from '#sdk/mapping';
import { crsActiveClients } from './formats/active-clients.js';
import { crsClients, readSsn, type Client } from './formats/clients.js';
import { checkExtractAge, extractStampEditor, STAMP_FIELDS } from './rules/extract-age.js';

const SSN = 'WS-CLI-SSN-NO';
const CLIENT_ID = 'WS-CLI-ACES-CLI-ID';
const BALANCE = 'WS-CLI-BAL-DUE';

export const crsToAcesActiveClients = defineMapping({
  id: 'crs-to-aces-active-clients',
  title: 'CRS clients with a balance to the active client list for ACES',
  inputs: {
    clients: {
      format: crsClients,
      amount: BALANCE,
      uses: [SSN, CLIENT_ID, BALANCE],
      usesIfPresent: STAMP_FIELDS,
    },
  },
  outputs: { active: { format: crsActiveClients } },
  settings: z.strictObject({}),
  state: 'aces-list',
  stateEditors: [extractStampEditor],
  stateIsOptional: true,

  run(run) {
    const age = checkExtractAge(run, 'aces');

    function list(client: Client): Outcome {
      age.see(client);
      if ((client[BALANCE] ?? 0n) <= 0n) return filtered('owes nothing');
      if (client[SSN] === '' && client[CLIENT_ID] === '')
        return rejected('unidentified', CLIENT_ID, 'is blank, and so is the SSN: ACES needs one of the two');

      run.outputs.active.write({ 'WS-OUT-SSN': client[SSN], 'WS-OUT-CLI-ID': client[CLIENT_ID] });
      return used;
    }

    run.inputs.clients.each(list, { person: readSsn });
    age.finish();
  },
});
