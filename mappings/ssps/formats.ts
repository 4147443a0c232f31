import type { Format } from '#sdk/format';
import { democ } from './democ.js';
import { movec } from './movec.js';

export const formats: readonly Format[] = [democ, movec];
