import type { Format } from '#sdk/format';
import { dorIntercepts } from './intercepts.js';
import { dorSetoff, wisconsinSetoff } from './setoff.js';

export const formats: readonly Format[] = [dorSetoff, wisconsinSetoff, dorIntercepts];
