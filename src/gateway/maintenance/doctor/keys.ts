import { createPrivateKey, X509Certificate } from 'node:crypto';
import { existsSync, statSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { readKeyFile, readSecret, secretSchema, type Secret } from '../../../common/yaml/secrets.js';
import { describeError } from '../../retry.js';
import { shellWord } from '../../../common/values/text.js';
import { HOME } from '../../../config/home.js';
import { loadConfig } from '../../../config/load.js';
import { checkRouteKeys } from '../../routes/plan.js';
import { DAY_MS } from '../../../common/values/dates.js';
import { ok, orElse, problem, warning, type Diagnosis, type DoctorContext } from './diagnosis.js';

const RENEW_WITHIN_MS = 30 * DAY_MS;
const OTHERS_READ_OR_WRITE = 0o006;

export async function checkKeys(context: DoctorContext): Promise<Diagnosis[]> {
  const { home, config } = context;
  const secrets = [...findSecrets(config, '')];
  const unreadable = secrets.flatMap(([key, secret]) => checkSecret(home, key, secret) ?? []);
  const files = [HOME.hostKey, ...secrets.flatMap(([, secret]) => ('file' in secret ? secret.file : []))];
  const exposed = [...new Set(files.map((file) => resolve(home, file)))]
    .filter((path) => existsSync(path) && statSync(path).mode & OTHERS_READ_OR_WRITE)
    .map((path) => problem(`the secret in ${path} is open to other users`, `chmod 600 ${shellWord(path)}`));
  const lockedOut = Object.entries(config.partners)
    .filter(([, { publicKeys, passwordHash }]) => publicKeys.length === 0 && passwordHash === undefined)
    .map(([name]) =>
      warning(
        `the partner ${name} has no key or password, so it cannot sign in`,
        `crossdock partner add ${name} --key FILE.pub`,
      ),
    );
  // Keys are tried only if all secrets can be read, or an unreadable one would be reported twice.
  const unusable = unreadable.length > 0 ? unreadable : await tryKeys(context);
  return orElse([...unusable, ...exposed, ...lockedOut], 'every key and secret can be used');
}

function* findSecrets(value: unknown, key: string): Generator<[key: string, secret: Secret]> {
  if (typeof value !== 'object' || value === null || key.endsWith('.settings')) return;
  const secret = secretSchema.safeParse(value).data;
  if (secret) yield [key, secret];
  else
    for (const [name, inner] of Object.entries(value))
      yield* findSecrets(inner, key ? `${key}.${name}` : name);
}

function checkSecret(home: string, key: string, secret: Secret): Diagnosis | undefined {
  try {
    readSecret(home, secret, key);
    return undefined;
  } catch (error) {
    const fix =
      'env' in secret
        ? `set ${secret.env} for the service, and in this shell`
        : `put the secret in ${resolve(home, secret.file)}, readable by the service's user alone`;
    return problem(describeError(error), fix);
  }
}

async function tryKeys(context: DoctorContext): Promise<Diagnosis[]> {
  const { home, config, probes } = context;
  const found: Diagnosis[] = [];
  const trials = [
    async () => {
      await probes.loadSite(home);
      for (const lapsed of await checkRouteKeys(home, loadConfig(home)))
        found.push(problem(lapsed, 'put a current key in its place'));
    },
    () => probes.parsePartnerKeys(home, config.partners),
    () => found.push(...checkHostKey(context)),
    () => found.push(...checkCertificate(context)),
  ];
  for (const trial of trials) {
    try {
      await trial();
    } catch (error) {
      found.push(problem(describeError(error), 'put a whole, current key there, or correct its passphrase'));
    }
  }
  return found;
}

function checkHostKey({ home, probes, config: { sftp } }: DoctorContext): Diagnosis[] {
  if (!sftp) return [];
  if (sftp.hostKeys ?? existsSync(join(home, HOME.hostKey)))
    return [ok(`the SFTP host key is ${probes.readHostKey(home, sftp).fingerprint}`)];
  const fix = `if partners have pinned one, put it back as ${HOME.hostKey}; otherwise serve makes a new one`;
  return [warning('there is no SFTP host key', fix)];
}

function checkCertificate({ home, config }: DoctorContext): Diagnosis[] {
  const tls = config.console?.tls;
  if (!tls) return [];
  const certificate = parseSetting(
    'console.tls.certificate',
    () => new X509Certificate(readKeyFile(home, tls.certificate, 'its file')),
  );
  const key = parseSetting('console.tls.key', () => createPrivateKey(readSecret(home, tls.key, 'its file')));
  if (!certificate.checkPrivateKey(key))
    return [
      problem("the console's certificate is not that of its key", 'use the pair that were issued together'),
    ];
  const leftMs = Date.parse(certificate.validTo) - Date.now();
  if (leftMs > RENEW_WITHIN_MS) return [];
  const message = `the console's certificate ${leftMs > 0 ? 'expires' : 'expired'} on ${certificate.validTo}`;
  return [(leftMs > 0 ? warning : problem)(message, `renew ${tls.certificate}, and send the gateway SIGHUP`)];
}

/** Runs `parse`, and names the setting in any error. */
function parseSetting<T>(key: string, parse: () => T): T {
  try {
    return parse();
  } catch (error) {
    throw new Error(`${key}: ${(error as Error).message}`, { cause: error });
  }
}
