import { z } from 'zod';
import { setting } from '../common/yaml/schemas.js';
import { secretSchema } from '../common/yaml/secrets.js';
import { byteSize } from './sftp.js';
import { oneOrMore, someText } from './values.js';

/** Paths of public keys, which are not secrets. A list serves while a partner changes keys. */
const publicKeyFiles = oneOrMore(someText);

export const sourcePgpSchema = z
  .strictObject({
    decryptWith: secretSchema.optional(),
    passphrase: secretSchema.optional(),
    verifyWith: publicKeyFiles.optional(),
    maxFileSize: byteSize.prefault('50GB'),
    legacyAlgorithms: setting.flag().optional(),
  })
  .refine((pgp) => pgp.decryptWith ?? pgp.verifyWith, 'give decryptWith, verifyWith or both');

export const destinationPgpSchema = z
  .strictObject({
    encryptTo: publicKeyFiles.optional(),
    signWith: secretSchema.optional(),
    passphrase: secretSchema.optional(),
    armor: setting.flag().default(false),
    legacyAlgorithms: setting.flag().optional(),
  })
  .refine((pgp) => pgp.encryptTo ?? pgp.signWith, 'give encryptTo, signWith or both');

export type SourcePgp = z.output<typeof sourcePgpSchema>;
export type DestinationPgp = z.output<typeof destinationPgpSchema>;
