import { randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';
import { type Document, isAlias, isMap, isSeq, type YAMLMap } from 'yaml';
import { blaming, formatPublicKey, parsePublicKey } from '../../adapters/sftp-common/keys.js';
import { hashPassword } from '../../adapters/sftp-server/access/passwords.js';
import { UsageError } from '../common/errors/errors.js';
import { loadConfig } from '../config/load.js';
import { partnersSchema, type SftpConfig } from '../config/sftp.js';
import { editConfig } from '../config/edit.js';
import { ensureHostKey, partnerFolders } from './sftp.js';

const MIN_PASSWORD_LENGTH = 12;

export interface PartnerOptions {
  readonly key?: readonly string[];
  readonly newPassword?: boolean;
  readonly passwordStdin?: boolean;
  readonly allow?: readonly string[];
  readonly afterDownload?: string;
}

export async function addPartner(home: string, name: string, options: PartnerOptions): Promise<void> {
  const { partners, sftp } = loadConfig(home).config;
  const { allow = [], afterDownload } = options;
  const existing = Object.hasOwn(partners, name) ? partners[name] : undefined;
  const [issue] = partnersSchema.safeParse({ [name]: { allow: options.allow } }).error?.issues ?? [];
  if (issue) throw new UsageError(`${issue.path.length > 1 ? '--allow' : name}: ${issue.message}`);
  const keys = (options.key ?? []).map(publicLineFrom);
  const password = await passwordFrom(options);
  if (!existing && keys.length === 0 && !password)
    throw new UsageError('a partner needs a way to sign in: give --key, --new-password or --password-stdin');
  const passwordHash = password && (await hashPassword(password));
  const access = accessLines(home, name, sftp);

  editConfig(home, (document) => {
    const partner = mapAt(document, ['partners', name]);
    extendList(document, partner, 'publicKeys', existing?.publicKeys ?? [], keys);
    if (passwordHash) partner.set('passwordHash', passwordHash);
    extendList(document, partner, 'allow', existing?.allow ?? [], allow);
    if (afterDownload) partner.set('afterDownload', afterDownload);
  });
  const { inbox, outbox } = partnerFolders(home, name);
  for (const folder of [inbox, outbox]) mkdirSync(folder, { recursive: true });

  const lines = [
    `${existing ? 'Changed' : 'Added'} ${name}. It sees ${inbox} as /inbox and ${outbox} as /outbox.`,
    ...(options.newPassword ? [`Password, shown only now: ${password}`] : []),
    ...access,
    'A running gateway takes the change on SIGHUP.',
  ];
  process.stdout.write(`${lines.join('\n')}\n`);
}

function accessLines(home: string, name: string, sftp: SftpConfig | undefined): string[] {
  if (!sftp) return ['The config has no sftp.listen yet, so there is no server to sign in to.'];
  const { host, port } = sftp.listen;
  return [
    `Sign-in: user ${name} at ${host}, port ${port}`,
    `Host key: ${ensureHostKey(home, sftp).fingerprint}`,
  ];
}

function publicLineFrom(fileOrLine: string): string {
  const isLine = /^\S+ AAAA/.test(fileOrLine);
  const content = isLine ? fileOrLine : readFileSync(fileOrLine, 'utf8');
  return formatPublicKey(blaming(isLine ? '--key' : fileOrLine, () => parsePublicKey(content)));
}

async function passwordFrom({ newPassword, passwordStdin }: PartnerOptions): Promise<string | undefined> {
  if (newPassword) return randomBytes(18).toString('base64url');
  if (!passwordStdin) return undefined;
  const password = (await text(process.stdin)).replace(/\r?\n$/, '');
  if (password.length >= MIN_PASSWORD_LENGTH) return password;
  throw new UsageError(`a password needs at least ${MIN_PASSWORD_LENGTH} characters`);
}

/** Makes what is missing on the way, including a key that has nothing after it. */
function mapAt(document: Document, path: readonly string[]): YAMLMap {
  const node =
    path.length > 0 ? mapAt(document, path.slice(0, -1)).get(path.at(-1), true) : document.contents;
  if (isAlias(node) || (isMap(node) && node.anchor))
    throw new UsageError(`${path.join('.')} is shared through a YAML anchor: edit the config by hand`);
  if (isMap(node) && node.items.length > 0) return node;
  const map = Object.assign(document.createNode({}), {
    comment: node?.comment,
    commentBefore: node?.commentBefore,
  });
  if (path.length > 0) document.setIn(path, map);
  else document.contents = map;
  return map as YAMLMap;
}

function extendList(
  document: Document,
  map: YAMLMap,
  key: string,
  has: readonly string[],
  more: readonly string[],
): void {
  // A key's line may have a comment after it.
  const added = [...new Set(more)].filter((item) => !has.some((old) => `${old} `.startsWith(`${item} `)));
  if (added.length === 0) return;
  const list = map.get(key, true);
  if (isSeq(list) && !list.anchor) added.forEach((item) => list.add(document.createNode(item)));
  else map.set(key, Object.assign(document.createNode([...has, ...added]), { comment: list?.comment }));
}
