import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { UsageError } from '../common/errors/errors.js';
import { listEndpoints, localFolders } from '../config/endpoint.js';
import { configPath, loadConfig } from '../config/load.js';
import { addFirstAdmin, FIRST_ADMIN } from '../auth/users.js';
import { openLedger } from '../storage/database/open.js';
import { ensureHostKey } from './sftp.js';
import { print } from './terminal.js';
import { shellWord } from '../common/values/text.js';

const SHIPPED_CONFIG = new URL('../../../config/crossdock.yaml', import.meta.url);
/** The config's first line points editors to it. */
const SCHEMA_FILE = 'crossdock.schema.json';

export async function initHome(home: string): Promise<void> {
  const path = configPath(home);
  if (existsSync(path))
    throw new UsageError(`${home} is a home already: it has ${path}. Nothing was changed`);
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, readFileSync(SHIPPED_CONFIG), { flag: 'wx' });
  writeFileSync(join(dirname(path), SCHEMA_FILE), readFileSync(new URL(SCHEMA_FILE, SHIPPED_CONFIG)));

  const { sftp, partners, routes } = loadConfig(home).config;
  const folders = [
    ...Object.keys(partners).flatMap((name) => [join('inbox', name), join('outbox', name)]),
    ...localFolders(listEndpoints(Object.values(routes))),
  ];
  for (const folder of folders) mkdirSync(join(home, folder), { recursive: true });
  const ledger = await openLedger(home);
  const password = await addFirstAdmin(ledger, { who: 'init', at: new Date() }).finally(() =>
    ledger.destroy(),
  );
  const at = `--home ${shellWord(home)}`;
  print([
    `Made a home in ${home}. It will hold personal data, so it belongs on an encrypted volume.`,
    `The SFTP host key is ${ensureHostKey(home, sftp).fingerprint}`,
    ...(password
      ? [`Sign in to the console as ${FIRST_ADMIN}. The password, shown only now: ${password}`]
      : []),
    '',
    'Next:',
    `  1. Set your time zone, agency code and routes in ${path}`,
    `  2. crossdock partner add dor --key dor.pub ${at}`,
    `  3. crossdock serve ${at}`,
  ]);
}
