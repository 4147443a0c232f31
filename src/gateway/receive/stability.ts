export { isSameFile } from '../stability.js';
