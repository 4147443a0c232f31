import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { describeSpace, listDisks, minFreeBytes } from '../../alerts/disk.js';
import { localFolders, siblingEndpoint } from '../../../config/endpoint.js';
import { homePath } from '../../../config/home.js';
import { describeError } from '../../retry.js';
import { shellWord } from '../../../common/values/text.js';
import { ok, orElse, problem, warning, type Diagnosis, type DoctorContext } from './diagnosis.js';

const { R_OK, W_OK, X_OK } = constants;
const GROUP_OR_OTHERS = 0o077;
const OTHERS_WRITE = 0o002;
const OTHERS_ENTER = 0o001;

/** Each folder that the gateway uses, and whether it writes there. */
function foldersInUse({ home, config, routes }: DoctorContext): Map<string, boolean> {
  const read = localFolders(routes.map(({ from }) => from));
  const written = [
    homePath(home, 'data'),
    ...Object.keys(config.partners).flatMap((name) => [
      homePath(home, 'inbox', name),
      homePath(home, 'outbox', name),
    ]),
    ...routes.flatMap(({ from, to }) => {
      const emptied = from.after === 'remember' ? [] : [from];
      const movedTo = from.moveTo === undefined ? [] : [siblingEndpoint(from, from.moveTo)];
      return localFolders([...emptied, ...movedTo, ...to]);
    }),
  ];
  const entries = (folders: string[], writes: boolean): [string, boolean][] =>
    folders.map((folder) => [resolve(home, folder), writes]);
  return new Map([...entries(read, false), ...entries(written, true)]);
}

export function checkFolders(context: DoctorContext): Diagnosis[] {
  const folders = foldersInUse(context);
  const found = [...folders].flatMap(([path, writes]) => checkFolder(path, writes) ?? []);
  return orElse(found, `all ${folders.size} can be used`);
}

function checkFolder(path: string, writes: boolean): Diagnosis | undefined {
  let nearest = path;
  while (!existsSync(nearest)) nearest = dirname(nearest);
  if (!statSync(nearest).isDirectory())
    return problem(
      `${nearest} is a file, where a folder is needed`,
      'move it away, or name another folder in the config',
    );
  const isMissing = nearest !== path;
  try {
    accessSync(nearest, R_OK | X_OK | (writes || isMissing ? W_OK : 0));
  } catch (error) {
    const use = writes ? 'written' : 'read';
    const what = isMissing ? 'is missing and cannot be made' : `cannot be ${use}`;
    return problem(
      `${path} ${what}: ${describeError(error)}`,
      `let the service's user at it: sudo install -d -m 750 -o "$(id -un)" ${shellWord(path)}`,
    );
  }
  const fix = `if it should be a mount, mount it; otherwise serve makes it, as does mkdir -p ${shellWord(path)}`;
  return isMissing ? warning(`${path} is missing`, fix) : undefined;
}

export function checkPermissions(context: DoctorContext): Diagnosis[] {
  const { home } = context;
  const has = (path: string, bits: number): boolean => existsSync(path) && (statSync(path).mode & bits) !== 0;
  const privateFolders = [homePath(home, 'data'), homePath(home, 'keys')];
  const found = [
    ...privateFolders
      .filter((path) => has(path, GROUP_OR_OTHERS))
      .map((path) => problem(`${path} is open to other users`, `chmod 700 ${shellWord(path)}`)),
    ...[homePath(home, 'config'), dirname(homePath(home, 'config')), ...foldersInUse(context).keys()]
      .filter((path) => !privateFolders.includes(path) && has(path, OTHERS_WRITE) && has(home, OTHERS_ENTER))
      .map((path) => problem(`anyone on this machine can write to ${path}`, `chmod o-w ${shellWord(path)}`)),
    ...checkOwners(home),
  ];
  return orElse(found, 'the ledger, archive and keys are private');
}

/** A command that was once run as root leaves files that the service cannot open. */
function checkOwners(home: string): Diagnosis[] {
  if (!existsSync(homePath(home, 'data'))) return [];
  const { uid } = statSync(homePath(home, 'data'));
  const own = [
    homePath(home, 'archive'),
    homePath(home, 'keys'),
    ...['', '-wal', '-shm'].map((end) => homePath(home, 'ledger') + end),
  ];
  const found = own
    .filter((path) => existsSync(path) && statSync(path).uid !== uid)
    .map((path) =>
      problem(`${path} has another owner than the data folder`, `sudo chown -R ${uid} ${shellWord(path)}`),
    );
  if (process.getuid?.() !== uid)
    found.push(
      warning(
        'these checks ran as another user than the one who owns the home',
        `sudo -u '#${uid}' crossdock doctor`,
      ),
    );
  else if (uid === 0)
    found.push(
      warning('the home belongs to root', 'give the service a user of its own, as docs/deployment.md shows'),
    );
  return found;
}

export async function checkDisks({ home, config, routes }: DoctorContext): Promise<Diagnosis[]> {
  const fix = 'make room, enlarge the disk, or shorten retention.files';
  return (await listDisks(home, routes)).map((disk) =>
    disk.free < minFreeBytes(disk, config.alerts.minFreeDisk)
      ? problem(`${describeSpace(disk)}, which is less than alerts.minFreeDisk`, fix)
      : ok(describeSpace(disk)),
  );
}
