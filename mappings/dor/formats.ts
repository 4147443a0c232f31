import type { Format } from '../../src/format/format.js';
import { dorSetoff } from './setoff.js';

export const formats: readonly Format[] = [dorSetoff];
