import type { Mapping } from '#sdk/mapping';
import { crsToAcesActiveClients } from './crs-to-aces-active-clients.js';
import { crsToLottery } from './crs-to-lottery.js';

export const mappings: readonly Mapping[] = [crsToAcesActiveClients, crsToLottery];
