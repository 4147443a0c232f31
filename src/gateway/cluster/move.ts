export { moveLedger, refuseIfMoved, refuseIfNotCopied } from '../runtime/home.js';
