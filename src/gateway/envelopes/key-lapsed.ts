import { UsageError } from '../../common/errors/errors.js';

/** A key has expired or been revoked. That happens with no change to the config, so it stops only what needs the key. */
export class KeyLapsed extends UsageError {}
