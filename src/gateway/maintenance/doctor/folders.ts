import { accessSync, constants, existsSync, statSync } from 'node:fs';
import { dirname, join, resolve } from 'node:path';
import { describeSpace, disksOf, leastFree } from '../../alerts/disk.js';
import { localFolders, siblingEndpoint } from '../../../config/endpoint.js';
import { configPath } from '../../../config/load.js';
import { describeError } from '../../runtime/retry.js';
import { archivePath } from '../../../storage/archive/archive.js';
import { dataFolder, ledgerPath } from '../../../storage/database/open.js';
import { shellWord } from '../../../common/values/text.js';
import { partnerFolders } from '../../../app/sftp.js';
import { orElse, problem, warning, type Diagnosis, type Patient } from './diagnosis.js';

const { R_OK, W_OK, X_OK } = constants;
const [GROUP_OR_OTHERS, OTHERS_WRITE, OTHERS_ENTER] = [0o077, 0o002, 0o001];

/** Each folder that the gateway uses, and whether it writes there. */
function foldersInUse({ home, config, routes }: Patient): Map<string, boolean> {
  const read = localFolders(routes.map(({ from }) => from));
  const written = [
    dataFolder(home),
    ...Object.keys(config.partners).flatMap((name) => Object.values(partnerFolders(home, name))),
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

export function checkFolders(patient: Patient): Diagnosis[] {
  const folders = foldersInUse(patient);
  const found = [...folders].flatMap(([path, writes]) => faultOfFolder(path, writes) ?? []);
  return orElse(found, `all ${folders.size} can be used`);
}

function faultOfFolder(path: string, writes: boolean): Diagnosis | undefined {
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
    const what = isMissing ? 'is missing and cannot be made' : `cannot be ${writes ? 'written' : 'read'}`;
    return problem(
      `${path} ${what}: ${describeError(error)}`,
      `let the service's user at it: sudo install -d -m 750 -o "$(id -un)" ${shellWord(path)}`,
    );
  }
  const mend = `if it should be a mount, mount it; otherwise serve makes it, as does mkdir -p ${shellWord(path)}`;
  return isMissing ? warning(`${path} is missing`, mend) : undefined;
}

export function checkPermissions(patient: Patient): Diagnosis[] {
  const { home } = patient;
  const has = (path: string, bits: number): boolean => existsSync(path) && (statSync(path).mode & bits) !== 0;
  const secluded = [dataFolder(home), join(home, 'keys')];
  const found = [
    ...secluded
      .filter((path) => has(path, GROUP_OR_OTHERS))
      .map((path) => problem(`${path} is open to other users`, `chmod 700 ${shellWord(path)}`)),
    ...[configPath(home), dirname(configPath(home)), ...foldersInUse(patient).keys()]
      .filter((path) => !secluded.includes(path) && has(path, OTHERS_WRITE) && has(home, OTHERS_ENTER))
      .map((path) => problem(`anyone on this machine can write to ${path}`, `chmod o-w ${shellWord(path)}`)),
    ...checkOwners(home),
  ];
  return orElse(found, 'the ledger, archive and keys are private');
}

/** A command that was once run as root leaves files that the service cannot open. */
function checkOwners(home: string): Diagnosis[] {
  if (!existsSync(dataFolder(home))) return [];
  const { uid } = statSync(dataFolder(home));
  const own = [
    archivePath(home),
    join(home, 'keys'),
    ...['', '-wal', '-shm'].map((end) => ledgerPath(home) + end),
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

export async function checkDisks({ home, config, routes }: Patient): Promise<Diagnosis[]> {
  const mend = 'make room, enlarge the disk, or shorten retention.files';
  return (await disksOf(home, routes)).map((disk) =>
    disk.free < leastFree(disk, config.alerts.minFreeDisk)
      ? problem(`${describeSpace(disk)}, which is less than alerts.minFreeDisk`, mend)
      : { status: 'ok', message: describeSpace(disk) },
  );
}
