import type { Mapping } from '../../src/format/mapping.js';
import { crsToAcesActiveClients } from './crs-to-aces-active-clients.js';
import { crsToLottery } from './crs-to-lottery.js';

export const mappings: readonly Mapping[] = [crsToAcesActiveClients, crsToLottery];
