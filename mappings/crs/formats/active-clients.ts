import { defineFormat, filler, record, text } from '#sdk/format';
import { sampleActiveClients } from '../samples.js';
import { ASSUMED, CRS_FORMAT, personal } from './conventions.js';

const activeClientRecord = record('client', [
  { ...filler(2), initial: 'C' },
  text('WS-OUT-SSN', 9, personal),
  text('WS-OUT-CLI-ID', 9, personal),
]);

export const crsActiveClients = defineFormat({
  ...CRS_FORMAT,
  id: 'crs.active-clients',
  title: 'Clients with a balance, from CRS to ACES (DI-04)',
  assumptions: [
    ASSUMED.form,
    ASSUMED.internalName,
    'Each file is the whole list, and replaces the one before.',
  ],
  datasetName: 'ACES-CLI-EXT',
  replacesList: true,
  records: [activeClientRecord],
  sample: sampleActiveClients,
});
