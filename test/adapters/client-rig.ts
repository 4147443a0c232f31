import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { sftpTransport } from '../../adapters/sftp-client/remote-folder.js';
import { remoteSchema } from '../../src/config/sftp.js';
import { scratchFolder } from '../support/scratch.js';

export function openFolder(remote: object, path: string) {
  const home = scratchFolder();
  const transport = sftpTransport(home, 'bank', remoteSchema.parse(remote));
  const source = transport.source(path);
  const destination = transport.destination(path);
  onTestFinished(async () => void (await Promise.all([source.close(), destination.close()])));
  return {
    source,
    destination,
    fetch: async (name: string, start?: number) =>
      Buffer.concat(await (await source.read(name, start)).toArray()),
    send: (name: string, content: Buffer | string, resume = false) => {
      writeFileSync(join(home, 'local'), content);
      return destination.put(name, join(home, 'local'), { resume });
    },
  };
}
