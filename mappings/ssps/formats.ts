import type { Format } from '../../src/format/format.js';
import { democ } from './democ.js';
import { movec } from './movec.js';

export const formats: readonly Format[] = [democ, movec];
