import { z } from 'zod';
import { defineMapping, filtered, rejected, used } from '#sdk/mapping';
import { crsActiveClients } from './formats/active-clients.js';
import { crsClients } from './formats/clients.js';

const SSN = 'WS-CLI-SSN-NO';
const CLIENT_ID = 'WS-CLI-ACES-CLI-ID';
const BALANCE = 'WS-CLI-BAL-DUE';

export const crsToAcesActiveClients = defineMapping({
  id: 'crs-to-aces-active-clients',
  title: 'CRS clients with a balance to the active client list for ACES',
  inputs: { clients: { format: crsClients, amount: BALANCE, uses: [SSN, CLIENT_ID, BALANCE] } },
  outputs: { active: { format: crsActiveClients } },
  settings: z.strictObject({}),

  run({ inputs, outputs }) {
    inputs.clients.each((client) => {
      if ((client[BALANCE] ?? 0n) <= 0n) return filtered('owes nothing');
      if (client[SSN] === '' && client[CLIENT_ID] === '')
        return rejected('unidentified', CLIENT_ID, 'is blank, and so is the SSN: ACES needs one of the two');

      outputs.active.write({ 'WS-OUT-SSN': client[SSN], 'WS-OUT-CLI-ID': client[CLIENT_ID] });
      return used;
    });
  },
});
