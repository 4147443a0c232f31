import { existsSync } from 'node:fs';
import { mkdir, open, readFile } from 'node:fs/promises';
import { dirname, join } from 'node:path';
import { z } from 'zod';
import { UsageError } from '../../common/errors/errors.js';
import { measure, measureFile, type Content } from '../../storage/archive/archive.js';
import { findMismatch } from './verify.js';
import { syncPath } from '../../common/io/sync.js';

/** The parts of a backup. It is a plain folder, which `sha256sum -c SHA256SUMS` can check without Crossdock. */
export const IN_BACKUP = {
  ledger: 'ledger.db',
  archive: 'archive/',
  /** The config, the keys, and the other files of the home that the config names. */
  site: 'home/',
  sums: 'SHA256SUMS',
  /** Written last, so a backup without it was never finished. */
  label: 'backup.json',
} as const;

const labelSchema = z.object({
  version: z.literal(1),
  madeAt: z.iso.datetime(),
  /** The number of lines in `SHA256SUMS`, so that a truncated list is noticed. */
  files: z.int(),
  /** What was already wrong in the home. */
  problems: z.array(z.string()),
});

export type BackupLabel = z.output<typeof labelSchema>;

export interface Member {
  /** Within the backup. */
  readonly path: string;
  readonly sha256: string;
}

export function formatSumsLine({ path, sha256 }: Member): string {
  return `${sha256}  ${path}\n`;
}

/** Throws a `UsageError` for a folder that is no finished backup. */
export async function openBackup(folder: string): Promise<{ label: BackupLabel; members: Member[] }> {
  const labelPath = join(folder, IN_BACKUP.label);
  const sumsPath = join(folder, IN_BACKUP.sums);
  if (!existsSync(labelPath))
    throw new UsageError(
      `${folder} is not a backup, or one that was never finished: it has no ${IN_BACKUP.label}`,
    );
  const text = await readFile(labelPath, 'utf8');
  let label: BackupLabel;
  try {
    label = labelSchema.parse(JSON.parse(text));
  } catch {
    throw new UsageError(`${labelPath} is damaged, or was written by a newer Crossdock`);
  }
  const members = (await readFile(sumsPath, 'utf8')).split('\n').flatMap((line) => parseSumsLine(line) ?? []);
  if (members.length !== label.files || !members.some(({ path }) => path === IN_BACKUP.ledger))
    throw new Error(`${sumsPath} is damaged: it lists ${members.length} files, of ${label.files}`);
  return { label, members };
}

/** Refuses a path that could lead out of the home that the backup is restored to. */
function parseSumsLine(line: string): Member | undefined {
  const [, sha256, path] = /^([0-9a-f]{64}) {2}(.+)$/.exec(line) ?? [];
  if (!sha256 || !path || path.split('/').some((part) => ['', '.', '..'].includes(part))) return undefined;
  const isKnown =
    path === IN_BACKUP.ledger || [IN_BACKUP.archive, IN_BACKUP.site].some((top) => path.startsWith(top));
  return isKnown ? { path, sha256 } : undefined;
}

/** Finds the files of a backup that are missing or have changed. */
export async function findDamage(folder: string, members: readonly Member[]): Promise<Map<Member, string>> {
  const damage = new Map<Member, string>();
  for (const member of members) {
    const mismatch = await findMismatch(member, measureFile(join(folder, member.path)));
    if (mismatch) damage.set(member, `${member.path} in the backup ${mismatch}`);
  }
  return damage;
}

/** Copies a file durably, readable by the service's user alone, and returns its size and hash. */
export async function copyPrivately(from: string, to: string): Promise<Content> {
  const source = await open(from, 'r');
  try {
    await mkdir(dirname(to), { recursive: true, mode: 0o700 });
    const copy = await open(to, 'w', 0o600);
    async function* copied(): AsyncGenerator<Buffer> {
      for await (const chunk of source.createReadStream({ autoClose: false, highWaterMark: 1 << 20 })) {
        await copy.appendFile(chunk as Buffer);
        yield chunk as Buffer;
      }
      await copy.sync();
    }
    return await measure(copied()).finally(() => copy.close());
  } finally {
    await source.close();
  }
}

/** Makes the names of some new files durable, in each folder from theirs up to `top`. */
export async function syncFolders(top: string, paths: readonly string[]): Promise<void> {
  const folders = new Set([top]);
  for (const path of paths)
    for (let up = dirname(path); up.length > top.length; up = dirname(up)) folders.add(up);
  for (const folder of folders) await syncPath(folder);
}
