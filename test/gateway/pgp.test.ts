import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { generateKey } from 'openpgp';
import { afterAll, beforeAll, describe, expect, it, vi } from 'vitest';
import { FileError, UsageError } from '../../src/common/errors/errors.js';
import { destinationPgpSchema, sourcePgpSchema } from '../../src/config/pgp.js';
import { incomingEnvelope, outgoingEnvelope } from '../../src/gateway/envelopes/envelope.js';
import { scratchFolder } from '../support/scratch.js';
import { hasGpg, makeKeyring } from '../support/gpg.js';
import { Home } from './rig.js';
import { noise } from '../adapters/server-rig.js';

const PLAIN = Buffer.concat([noise(600_000), Buffer.from('line\r\nline\n')]);
const FROM_BANK = { decryptWith: { file: 'agency.key' }, verifyWith: 'bank.pub' };
const TO_BANK = { encryptTo: 'bank.pub', signWith: { file: 'agency.key' } };
const BY_BANK = ['-u', 'bank', '-r', 'agency', '-se'];

const envelopeFor = (pgp: object) => outgoingEnvelope({ pgp: destinationPgpSchema.parse(pgp) })!;

describe.skipIf(!hasGpg)('OpenPGP, against gpg', () => {
  let ring: ReturnType<typeof makeKeyring>;
  const inRing = (name: string) => join(ring.folder, name);
  beforeAll(() => void (ring = makeKeyring()));
  afterAll(() => ring.remove());

  function wrapWithGpg(options: string[], content = PLAIN) {
    writeFileSync(inRing('plain'), content);
    ring.gpg('-o', 'wrapped', ...options, 'plain');
    return readFileSync(inRing('wrapped'));
  }

  async function unwrap(pgp: object, wrapped: Buffer) {
    const folder = scratchFolder();
    writeFileSync(inRing('wrapped'), wrapped);
    try {
      const envelope = incomingEnvelope({ pgp: sourcePgpSchema.parse(pgp) })!;
      const files = await envelope.unwrap(
        ring.folder,
        { name: 'a.txt.pgp', path: inRing('wrapped') },
        folder,
      );
      expect(files).toEqual([{ name: 'a.txt', path: join(folder, 'plain') }]);
    } catch (error) {
      expect(error).toBeInstanceOf(FileError);
      expect(readdirSync(folder)).toEqual([]);
      return (error as Error).message;
    }
    return readFileSync(join(folder, 'plain'));
  }

  it.each([
    ['signed and encrypted', FROM_BANK, BY_BANK],
    ['armored', FROM_BANK, [...BY_BANK, '--armor']],
    ['not compressed', FROM_BANK, [...BY_BANK, '-z', '0']],
    ['compressed with bzip2', FROM_BANK, [...BY_BANK, '--compress-algo', 'bzip2']],
    ['for a hidden recipient', FROM_BANK, [...BY_BANK, '--throw-keyids']],
    ['only encrypted', { decryptWith: FROM_BANK.decryptWith }, ['-r', 'agency', '-e']],
    ['only signed', { verifyWith: ['stranger.pub', 'bank.pub'] }, ['-u', 'bank', '-s']],
  ])('reads a file that is %s', async (_, pgp, options) => {
    const plain = await unwrap(pgp, wrapWithGpg(options));
    expect(typeof plain === 'string' ? plain : plain.equals(PLAIN)).toBe(true);
  });

  it.each([
    ['unsigned', FROM_BANK, ['-r', 'agency', '-e'], 'not signed'],
    [
      'signed by a stranger',
      FROM_BANK,
      ['-u', 'stranger', '-r', 'agency', '-se'],
      'Could not find signing key',
    ],
    [
      'only signed, by a stranger',
      { verifyWith: 'bank.pub' },
      ['-u', 'stranger', '-s'],
      'Could not find signing key',
    ],
    ['for somebody else', FROM_BANK, ['-u', 'bank', '-r', 'stranger', '-se'], 'No decryption key'],
    ['not encrypted', FROM_BANK, ['-u', 'bank', '-s'], 'not encrypted'],
    ['encrypted unexpectedly', { verifyWith: 'bank.pub' }, BY_BANK, 'there is no pgp.decryptWith'],
  ])('leaves nothing of a file that is %s', async (_, pgp, options, cause) => {
    expect(await unwrap(pgp, wrapWithGpg(options))).toContain(cause);
  });

  it.each([
    [FROM_BANK, BY_BANK],
    [{ decryptWith: FROM_BANK.decryptWith }, ['-z', '0', '-r', 'agency', '-e']],
    [{ verifyWith: 'bank.pub' }, ['-z', '0', '-u', 'bank', '-s']],
  ])('leaves nothing of a file that was altered or cut short (%#)', async (pgp, options) => {
    const wrapped = wrapWithGpg(options);
    const altered = Buffer.from(wrapped);
    altered[400_000]! ^= 1;
    for (const damaged of [
      altered,
      wrapped.subarray(0, 300_000),
      wrapped.subarray(0, -10),
      wrapped.subarray(0, 20),
    ])
      expect(await unwrap(pgp, damaged)).toContain('cannot be accepted');
  });

  it('refuses plain text, an empty file, and a message that unpacks past the limit', async () => {
    expect(await unwrap(FROM_BANK, Buffer.from('123456789 DOE'))).toContain('does not start like one');
    expect(await unwrap(FROM_BANK, Buffer.alloc(0))).toContain('does not start like one');
    const packed = wrapWithGpg(BY_BANK, Buffer.alloc(3_000_000));
    expect(await unwrap({ ...FROM_BANK, maxFileSize: '1MB' }, packed)).toContain('size exceeded');
  });

  it.each([
    [TO_BANK, PLAIN, ['DECRYPTION_OKAY', 'GOODSIG']],
    [{ ...TO_BANK, armor: true }, PLAIN, ['DECRYPTION_OKAY', 'GOODSIG']],
    [TO_BANK, Buffer.alloc(0), ['DECRYPTION_OKAY', 'GOODSIG']],
    [{ encryptTo: TO_BANK.encryptTo }, PLAIN, ['DECRYPTION_OKAY']],
    [{ signWith: TO_BANK.signWith }, PLAIN, ['GOODSIG']],
  ])('writes what gpg reads (%#)', async (pgp, content, verdicts) => {
    writeFileSync(inRing('plain'), content);
    await envelopeFor(pgp).wrap(ring.folder, inRing('plain'), inRing('wrapped'));
    const status = ring.gpg('--status-fd', '1', '-o', 'opened', '-d', 'wrapped');
    expect(status.match(/DECRYPTION_OKAY|GOODSIG/g)?.sort()).toEqual(verdicts);
    expect(readFileSync(inRing('opened')).equals(content)).toBe(true);
    expect(readFileSync(inRing('wrapped')).includes('BEGIN PGP MESSAGE')).toBe('armor' in pgp);
  });

  it.each([[['--armor']], [[]]])('refuses a file that holds a second message (%j)', async (armor) => {
    const one = wrapWithGpg([...BY_BANK, ...armor], Buffer.from('pay\n'));
    expect(await unwrap(FROM_BANK, Buffer.concat([one, one]))).toContain('cannot be accepted');
  });

  it('allows for a clock that is minutes ahead, and not hours', async () => {
    const signedIn = (seconds: number) =>
      wrapWithGpg(
        [`--faked-system-time=${Math.floor(Date.now() / 1000) + seconds}`, ...BY_BANK],
        Buffer.from('pay'),
      );
    expect(String(await unwrap(FROM_BANK, signedIn(300)))).toBe('pay');
    expect(await unwrap(FROM_BANK, signedIn(7200))).toContain('in the future');
  });

  it.each([
    [FROM_BANK, BY_BANK],
    [{ verifyWith: 'bank.pub' }, ['-u', 'bank', '-s']],
  ])('gives a message in text mode as gpg does (%#)', async (pgp, options) => {
    const wrapped = wrapWithGpg(['--textmode', ...options], Buffer.from('one\ntwo\r\n'));
    expect(String(await unwrap(pgp, wrapped))).toBe(ring.gpg('-d', 'wrapped'));
  });

  it('reads every armored key of a file', async () => {
    writeFileSync(
      inRing('both.pub'),
      ring.gpg('-a', '--export', 'stranger') + ring.gpg('-a', '--export', 'bank'),
    );
    const wrapped = wrapWithGpg(['-u', 'bank', '-s'], Buffer.from('pay'));
    expect(String(await unwrap({ verifyWith: 'both.pub' }, wrapped))).toBe('pay');
  });

  it('uses DSA, ElGamal and SHA-1 only with legacyAlgorithms', async () => {
    const recipe =
      'Key-Type: DSA\nKey-Length: 1024\nSubkey-Type: ELG\nSubkey-Length: 1024\nName-Real: oldtimer\n';
    writeFileSync(inRing('recipe'), `%no-protection\n${recipe}`);
    ring.gpg('--generate-key', 'recipe');
    ring.gpg('-o', 'old.pub', '--export', 'oldtimer');
    const signed = wrapWithGpg(['-u', 'oldtimer', '--digest-algo', 'SHA1', '-s'], Buffer.from('pay'));
    expect(await unwrap({ verifyWith: 'old.pub' }, signed)).toContain('cannot be accepted');
    expect(String(await unwrap({ verifyWith: 'old.pub', legacyAlgorithms: true }, signed))).toBe('pay');
    await expect(envelopeFor({ encryptTo: 'old.pub' }).checkKeys(ring.folder)).rejects.toThrow('too weak');
    const envelope = envelopeFor({ encryptTo: 'old.pub', legacyAlgorithms: true });
    await envelope.wrap(ring.folder, inRing('plain'), inRing('wrapped'));
    expect(ring.gpg('-d', 'wrapped')).toBe('pay');
  });

  it('stops only the route whose key has expired', async () => {
    const userIDs = [{ name: 'bank' }];
    const { publicKey } = await generateKey({ userIDs, date: new Date('2020-01-01'), keyExpirationTime: 60 });
    writeFileSync(inRing('lapsed.pub'), publicKey);
    const home = new Home({
      bank: { from: { folder: 'a' }, to: { folder: 'b', pgp: { encryptTo: inRing('lapsed.pub') } } },
      other: { from: { folder: 'c' }, to: { folder: 'd' } },
    });
    for (const path of ['a/X', 'c/Y']) home.drop(path, 'x\n');
    await home.once();
    expect(await home.transfers()).toMatchObject([
      { status: 'retrying', reason: expect.stringContaining('expired') },
      { status: 'delivered' },
    ]);
  });

  it('names the config key of a key that is missing, locked, expired or the wrong half', async () => {
    const check = (pgp: object) => envelopeFor(pgp).checkKeys(ring.folder);
    const userIDs = [{ name: 'agency' }];
    const locked = await generateKey({ userIDs, passphrase: 'open sesame' });
    const expired = await generateKey({ userIDs, date: new Date('2020-01-01'), keyExpirationTime: 60 });
    writeFileSync(inRing('expired.pub'), expired.publicKey);
    vi.stubEnv('PGP_KEY', locked.privateKey).stubEnv('RIGHT', 'open sesame').stubEnv('WRONG', 'open barley');
    const signWith = { env: 'PGP_KEY' };
    await check({ signWith, passphrase: { env: 'RIGHT' } });
    await expect(check({ signWith, passphrase: { env: 'WRONG' } })).rejects.toThrow(
      /^pgp.passphrase: .*Incorrect/,
    );
    await expect(check({ signWith })).rejects.toThrow('pgp.signWith: the key is locked');
    await expect(check({ signWith: { file: 'bank.pub' } })).rejects.toThrow(
      'pgp.signWith: this is a public key',
    );
    await expect(check({ encryptTo: 'expired.pub' })).rejects.toThrow(/^pgp.encryptTo: .*expired/);
    await expect(check({ encryptTo: 'missing.pub' })).rejects.toThrow(UsageError);
  });
});
