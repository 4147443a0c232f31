export { inWorkFolder } from './archive.js';
