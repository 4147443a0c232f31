import { createPrivateKey, X509Certificate } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readKeyFile, readSecret, secretSchema, type Secret } from '../../../common/yaml/secrets.js';
import { describeError } from '../../runtime/retry.js';
import { loadSite } from '../../../app/site.js';
import { shellWord } from '../../../common/values/text.js';
import { blaming, ensureHostKey, HOST_KEY_FILE, resolvePartners } from '../../../app/sftp.js';
import { orElse, problem, warning, type Diagnosis, type Patient } from './diagnosis.js';

const RENEW_WITHIN_MS = 30 * 86_400_000;
const OTHERS_READ_OR_WRITE = 0o006;

export async function checkKeys(patient: Patient): Promise<Diagnosis[]> {
  const { home, config } = patient;
  const secrets = [...secretsIn(config, '')];
  const unreadable = secrets.flatMap(([key, secret]) => faultOfSecret(home, key, secret) ?? []);
  const files = [HOST_KEY_FILE, ...secrets.flatMap(([, secret]) => ('file' in secret ? secret.file : []))];
  const exposed = [...new Set(files.map((file) => resolve(home, file)))]
    .filter((path) => existsSync(path) && statSync(path).mode & OTHERS_READ_OR_WRITE)
    .map((path) => problem(`the secret in ${path} is open to other users`, `chmod 600 ${shellWord(path)}`));
  const shutOut = Object.entries(config.partners)
    .filter(([, { publicKeys, passwordHash }]) => publicKeys.length === 0 && passwordHash === undefined)
    .map(([name]) =>
      warning(
        `the partner ${name} has no key or password, so it cannot sign in`,
        `crossdock partner add ${name} --key FILE.pub`,
      ),
    );
  // One that cannot be read would only be reported again.
  const unusable = unreadable.length > 0 ? unreadable : await tryKeys(patient);
  return orElse([...unusable, ...exposed, ...shutOut], 'every key and secret can be used');
}

function* secretsIn(value: unknown, key: string): Generator<[key: string, secret: Secret]> {
  if (typeof value !== 'object' || value === null || key.endsWith('.settings')) return;
  const secret = secretSchema.safeParse(value).data;
  if (secret) yield [key, secret];
  else
    for (const [name, inner] of Object.entries(value)) yield* secretsIn(inner, key ? `${key}.${name}` : name);
}

function faultOfSecret(home: string, key: string, secret: Secret): Diagnosis | undefined {
  try {
    readSecret(home, secret, key);
    return undefined;
  } catch (error) {
    const mend =
      'env' in secret
        ? `set ${secret.env} for the service, and in this shell`
        : `put the secret in ${resolve(home, secret.file)}, readable by the service's user alone`;
    return problem(describeError(error), mend);
  }
}

async function tryKeys(patient: Patient): Promise<Diagnosis[]> {
  const { home, config } = patient;
  const trials: (() => Promise<Diagnosis[]> | Diagnosis[])[] = [
    () => loadSite(home).then(() => []),
    () => (resolvePartners(home, config.partners), []),
    () => checkHostKey(patient),
    () => checkCertificate(patient),
  ];
  const found: Diagnosis[] = [];
  for (const trial of trials) {
    try {
      found.push(...(await trial()));
    } catch (error) {
      found.push(problem(describeError(error), 'put a whole, current key there, or correct its passphrase'));
    }
  }
  return found;
}

function checkHostKey({ home, config: { sftp } }: Patient): Diagnosis[] {
  if (!sftp) return [];
  if (sftp.hostKeys ?? existsSync(join(home, HOST_KEY_FILE)))
    return [{ status: 'ok', message: `the SFTP host key is ${ensureHostKey(home, sftp).fingerprint}` }];
  const mend = `if partners have pinned one, put it back as ${HOST_KEY_FILE}; otherwise serve makes a new one`;
  return [warning('there is no SFTP host key', mend)];
}

function checkCertificate({ home, config }: Patient): Diagnosis[] {
  const tls = config.console?.tls;
  if (!tls) return [];
  const certificate = blaming(
    'console.tls.certificate',
    () => new X509Certificate(readKeyFile(home, tls.certificate, 'its file')),
  );
  const key = blaming('console.tls.key', () => createPrivateKey(readSecret(home, tls.key, 'its file')));
  if (!certificate.checkPrivateKey(key))
    return [
      problem("the console's certificate is not that of its key", 'use the pair that were issued together'),
    ];
  const leftMs = Date.parse(certificate.validTo) - Date.now();
  if (leftMs > RENEW_WITHIN_MS) return [];
  const message = `the console's certificate ${leftMs > 0 ? 'expires' : 'expired'} on ${certificate.validTo}`;
  return [(leftMs > 0 ? warning : problem)(message, `renew ${tls.certificate}, and send the gateway SIGHUP`)];
}
