export { NO_FILES, nextRunAfter } from './scheduled-batch.js';
