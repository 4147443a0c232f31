import { createWriteStream, readFileSync } from 'node:fs';
import { basename, dirname } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { RemoteFolder } from '../../adapters/sftp-client/remote-folder.js';
import type { Remote } from '../../adapters/sftp-client/remote.js';

/** The gateway's SFTP client as a process of its own, with no ledger or archive: REMOTE.json get|put FROM TO. */

const [remote = '', verb, from = '', to = ''] = process.argv.slice(2);
const folder = new RemoteFolder(
  JSON.parse(readFileSync(remote, 'utf8')) as Remote,
  dirname(verb === 'get' ? from : to),
);
if (verb === 'get')
  await pipeline(await folder.read(basename(from)), createWriteStream(to, { highWaterMark: 2 ** 21 }));
else await folder.put(basename(to), from);
await folder.close();
