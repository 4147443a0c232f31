import { createHash, randomBytes } from 'node:crypto';
import { mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { text } from 'node:stream/consumers';
import { expect, test } from 'vitest';
import { ArchiveDamaged, measureFile, openArchive, workFolder } from '../../src/storage/archive/archive.js';
import { scratchFolder } from '../support/scratch.js';

test.each([0, 1, 2 ** 20, 3 * 2 ** 20 + 7])(
  'a file of %i bytes is measured whole and in order',
  async (size) => {
    const [path, bytes] = [join(scratchFolder(), 'file'), randomBytes(size)];
    writeFileSync(path, bytes);
    expect(await measureFile(path)).toEqual({
      size,
      sha256: createHash('sha256').update(bytes).digest('hex'),
    });
  },
);

async function archiveWith(content: string) {
  const home = scratchFolder();
  const draft = join(workFolder(home), 'draft');
  mkdirSync(workFolder(home), { recursive: true });
  writeFileSync(draft, content);
  const archive = openArchive(home);
  return { archive, file: await archive.add(draft, new Date('2026-03-02T09:30:00Z')) };
}

test('an archived file is listed, lent, streamed and removed', async () => {
  const { archive, file } = await archiveWith('abc');
  // The digest of "abc" is the first example of FIPS 180-2.
  expect(file).toMatchObject({
    size: 3,
    sha256: 'ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad',
  });
  expect(await archive.list()).toEqual([file.path]);
  expect(await archive.withFile(file, (path) => readFileSync(path, 'utf8'))).toBe('abc');
  expect(await text(await archive.read(file))).toBe('abc');
  await archive.remove(file.path);
  expect(archive.has(file.path)).toBe(false);
});

test.each([
  ['changed', (path: string) => writeFileSync(path, 'abd')],
  ['cut', (path: string) => writeFileSync(path, 'ab')],
  ['deleted', (path: string) => rmSync(path)],
])('a file that was %s after it was archived is not handed out', async (_, damage) => {
  const { archive, file } = await archiveWith('abc');
  // A file's change time moves in ticks of a few milliseconds.
  await new Promise((resolve) => setTimeout(resolve, 20));
  damage(archive.locate(file.path));
  await expect(archive.withFile(file, () => 'lent')).rejects.toThrow(ArchiveDamaged);
  await expect(archive.read(file)).rejects.toThrow(ArchiveDamaged);
});
