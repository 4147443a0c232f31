import { z } from 'zod';
import { sftpSchema } from './sftp.js';

export const consoleSchema = z.strictObject({
  listen: sftpSchema.shape.listen.unwrap().prefault('127.0.0.1:8080'),
});
