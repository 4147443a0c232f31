import { randomUUID } from 'node:crypto';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { isMap } from 'yaml';
import { connect, ConnectError, type ShownKey, UnknownHostKey } from '../../adapters/sftp-client/connect.js';
import { RemoteFolder } from '../../adapters/sftp-client/remote-folder.js';
import { createRemote, type Remote } from '../../adapters/sftp-client/remote.js';
import { UsageError } from '../common/errors/errors.js';
import { didYouMean } from '../common/errors/nearest.js';
import { configPath, loadConfig, parseConfig } from '../config/load.js';
import type { Endpoint } from '../config/endpoint.js';
import type { Config } from '../config/schema.js';
import { configDocument } from '../config/edit.js';

/** A valid fingerprint that matches no key. */
const NO_PIN = `SHA256:${'A'.repeat(43)}`;

const say = (line: string): void => void process.stdout.write(`${line}\n`);

/** Prints each step, and gives whether all that the routes need has worked. */
export async function testRemote(home: string, name: string, path: string | undefined): Promise<boolean> {
  const config = loadEvenIfUnpinned(home, name);
  const settings = Object.hasOwn(config.remotes, name) ? config.remotes[name] : undefined;
  if (!settings)
    throw new UsageError(`there is no remote ${name}${didYouMean(name, Object.keys(config.remotes))}`);
  const remote = createRemote(home, name, settings);
  if (!(await signIn(remote))) return false;
  let passed = true;
  for (const [folder, writes] of path === undefined ? foldersInUse(config, name) : new Map([[path, true]])) {
    const endpoint = new RemoteFolder(remote, folder);
    say(endpoint.label);
    const listed = await step('list', () => endpoint.list());
    const written = !writes || (await tryWriting(endpoint));
    passed &&= listed && written;
    await endpoint.close();
  }
  return passed;
}

/** A remote with no `hostKey` is a config error, but this command is how an admin learns what to put there. */
function loadEvenIfUnpinned(home: string, name: string): Config {
  try {
    return loadConfig(home).config;
  } catch (error) {
    if (!(error instanceof UsageError) || !error.message.includes(`remotes.${name}.hostKey`)) throw error;
    const document = configDocument(readFileSync(configPath(home), 'utf8'));
    const remotes = document.get('remotes');
    for (const { key, value } of isMap(remotes) ? remotes.items : []) {
      if (isMap(value) && (String(key) === name || !value.get('hostKey'))) value.set('hostKey', NO_PIN);
    }
    return parseConfig(document.toString({ lineWidth: 0 })).config;
  }
}

async function signIn(remote: Remote): Promise<boolean> {
  const show = ({ fingerprint, type }: ShownKey, verdict: string): void =>
    say(`host key ${fingerprint} (${type}): ${verdict}`);
  try {
    const { connection, hostKey } = await connect(remote);
    await connection.close();
    show(hostKey, 'pinned');
    say(`sign in as ${remote.user}: ok`);
    return true;
  } catch (error) {
    if (error instanceof ConnectError && error.hostKey) show(error.hostKey, 'pinned');
    if (!(error instanceof UnknownHostKey)) throw error;
    for (const key of error.shown) show(key, 'NOT pinned');
    say(
      `No sign-in was tried. Confirm a fingerprint with the partner, and put it in remotes.${remote.name}.hostKey.`,
    );
    return false;
  }
}

/** The remote's folders that routes use, and whether to try writing in each. A source is only listed. */
function foldersInUse({ routes }: Config, name: string): Map<string, boolean> {
  const folders = new Map<string, boolean>();
  const add = (endpoint: Endpoint, writes: boolean): void => {
    if (endpoint.kind === 'remote' && endpoint.remote === name) folders.set(endpoint.path, writes);
  };
  for (const { from } of Object.values(routes)) add(from, false);
  for (const target of Object.values(routes).flatMap(({ to }) => to)) add(target, true);
  return folders.size > 0 ? folders : new Map([['.', true]]);
}

/** Both names are hidden and temporary, so that the partner's jobs leave the probe alone. */
async function tryWriting(folder: RemoteFolder): Promise<boolean> {
  const scratch = mkdtempSync(join(tmpdir(), 'crossdock-'));
  const probeName = (): string => `.crossdock-test-${randomUUID()}.tmp`;
  const [first, second] = [probeName(), probeName()];
  try {
    writeFileSync(join(scratch, 'probe'), 'A connection test by Crossdock. This file can be deleted.\n');
    if (!(await step('write', () => folder.put(first, join(scratch, 'probe'))))) return false;
    const renamed = await step('rename', () => folder.rename(first, second));
    if (!renamed)
      say(
        `  ${folder.traits.canRename ? 'If the server forbids rename, set "direct: true".' : 'The remote is direct, so it needs no rename.'}`,
      );
    await step('delete', () => folder.remove(renamed ? second : first));
    return renamed || !folder.traits.canRename;
  } finally {
    rmSync(scratch, { recursive: true });
  }
}

async function step(name: string, action: () => Promise<unknown>): Promise<boolean> {
  const failure = await action().then(
    () => undefined,
    (error: Error) => error.message,
  );
  say(`  ${name}: ${failure === undefined ? 'ok' : `FAILED (${failure})`}`);
  return failure === undefined;
}
