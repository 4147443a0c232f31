import { spawnSync } from 'node:child_process';
import { chmodSync, readFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { Ajv } from 'ajv';
import { describe, expect, test } from 'vitest';
import { parse } from 'yaml';
import { checkHome } from '../../src/app/doctor.js';
import { parseConfig } from '../../src/config/load.js';
import { claimHome } from '../../src/gateway/runtime/home.js';
import { Home } from '../gateway/rig.js';
import { MOVE } from '../gateway/samples.js';
import { crossdock } from '../support/cli.js';
import { findProgram } from '../support/programs.js';
import { scratchFolder } from '../support/scratch.js';
import { listen } from '../gateway/receivers.js';

const analyze = findProgram('systemd-analyze');

describe.skipIf(!analyze)('the systemd unit', () => {
  const run = (...args: string[]) =>
    spawnSync(analyze!, [...args, 'deploy/crossdock.service'], { encoding: 'utf8' });

  test('passes verify without a remark', () => {
    const { status, stdout, stderr } = run('verify');
    expect([status, (stdout + stderr).split('\n').filter((line) => line.includes('crossdock'))]).toEqual([
      0,
      [],
    ]);
  });

  test("has an exposure of at most 2 of systemd's 10", () => {
    expect(run('security', '--offline=true', '--threshold=20').status).toBe(0);
  });
});

describe("the config's JSON Schema", () => {
  const accepts = new Ajv({ strict: false }).compile(
    JSON.parse(readFileSync('config/crossdock.schema.json', 'utf8')),
  );

  test('is beside the config that init writes, and accepts it', () => {
    const home = scratchFolder();
    crossdock(home, 'init');
    const config = readFileSync(`${home}/config/crossdock.yaml`, 'utf8');
    const [, path] = /^# yaml-language-server: \$schema=(.+)/.exec(config)!;
    expect(readFileSync(`${home}/config/${path}`)).toEqual(readFileSync('config/crossdock.schema.json'));
    expect(accepts(parse(config))).toBe(true);
  });

  test.each([
    [
      '{ from: { folder: 2026, tag: true, recordLength: 80 }, to: [{ folder: b, tag: true }], expect: { by: "06:00" } }',
      true,
    ],
    ['{ from: { folder: a }, to: { folder: b }, expect: { by: ["06:00"], days: mon } }', true],
    ['{ from: { folder: a }, to: { folder: b, tagg: true } }', false],
    ['{ from: { folder: a, after: keep }, to: { folder: b } }', false],
    ['{ from: { folder: a } }', false],
  ])('agrees with the gateway on %s', (route, isValid) => {
    const text = `routes: { r: ${route} }`;
    if (isValid) expect(parseConfig(text).config.routes).toHaveProperty('r');
    else expect(() => parseConfig(text)).toThrow();
    expect(accepts(parse(text))).toBe(isValid);
  });
});

describe('doctor', () => {
  const alerts = { minFreeDisk: '1KB' };
  const problemsOf = async (home: Home) =>
    (await checkHome(home.dir)).flatMap((each) =>
      each.status === 'problem' ? `${each.check}: ${each.message} => ${each.mend}` : [],
    );

  test('finds no problem in a sound home, and makes nothing in a new one', async () => {
    const home = new Home({ r: MOVE }, { alerts, sftp: { listen: '127.0.0.1:0' } });
    expect([await problemsOf(home), home.list('.')]).toEqual([[], ['config']]);
    await home.once();
    expect(home.cli('doctor')).toMatchObject({ status: 0, output: expect.stringMatching(/No problems/) });
  });

  test('names each fault, and how to fix it', async () => {
    const port = await listen(createServer());
    const webhook = { url: { file: 'url' }, token: { env: 'CROSSDOCK_UNSET' } };
    const home = new Home(
      { r: MOVE },
      { sftp: { listen: `127.0.0.1:${port}` }, alerts: { minFreeDisk: '99999TB', webhook } },
    );
    for (const path of ['out', 'url', 'data/x']) home.write(path, 'x');
    for (const path of ['url', 'data']) chmodSync(home.path(path), 0o755);
    expect(await problemsOf(home)).toEqual([
      expect.stringMatching(/^folders: .*out is a file.* => move it away/),
      expect.stringMatching(/^permissions: .*data is open .* => chmod 700 /),
      expect.stringMatching(/^keys: alerts.webhook.token: .* => set CROSSDOCK_UNSET/),
      expect.stringMatching(/^keys: .*url is open .* => chmod 600 /),
      expect.stringMatching(/^ports: sftp.listen: .* is in use => choose another/),
      expect.stringMatching(/^disk: .* => make room/),
    ]);
  });

  test("takes a port that is in use for its own gateway's, and finds a key that is none", async () => {
    const home = new Home({}, { alerts, sftp: { listen: `127.0.0.1:${await listen(createServer())}` } });
    home.write('keys/host_ed25519', 'not a key');
    for (const path of ['keys', 'keys/host_ed25519']) chmodSync(home.path(path), 0o700);
    const { release } = await claimHome(home.dir);
    expect(await problemsOf(home).finally(release)).toEqual([
      expect.stringMatching(/^keys: keys\/host_ed25519/),
    ]);
  });

  test('gives the line of a fault in the config, and exits 2', () => {
    expect(new Home({ r: { ...MOVE, onEror: 'skip' } }).cli('doctor')).toMatchObject({
      status: 2,
      output: expect.stringMatching(/problem +config .*line \d+: routes.r.onEror/),
    });
  });
});
