import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { onTestFinished } from 'vitest';
import { openRemoteDestination, openRemoteSource } from '../../src/app/sftp.js';
import { remoteSchema } from '../../src/config/sftp.js';
import { scratchFolder } from '../support/scratch.js';

export function openFolder(remote: object, path: string) {
  const home = scratchFolder();
  const config = remoteSchema.parse(remote);
  const source = openRemoteSource(home, 'bank', config, path);
  const destination = openRemoteDestination(home, 'bank', config, path);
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
