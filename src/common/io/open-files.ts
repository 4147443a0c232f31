import { readdirSync, readlinkSync } from 'node:fs';

/**
 * The paths that programs on this machine have open, as far as the system tells: Linux shows those of the same
 * user's programs, and other systems none.
 */
export function listOpenPaths(): Set<string> {
  const paths = new Set<string>();
  const processIds = attempt(() => readdirSync('/proc'))?.filter((name) => /^\d+$/.test(name)) ?? [];
  for (const id of processIds) {
    for (const descriptor of attempt(() => readdirSync(`/proc/${id}/fd`)) ?? []) {
      const path = attempt(() => readlinkSync(`/proc/${id}/fd/${descriptor}`));
      if (path) paths.add(path);
    }
  }
  return paths;
}

/** A program may belong to another user, or end while it is looked at. */
function attempt<T>(look: () => T): T | undefined {
  try {
    return look();
  } catch {
    return undefined;
  }
}
