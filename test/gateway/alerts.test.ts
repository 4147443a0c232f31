import { rmSync, utimesSync } from 'node:fs';
import { pino } from 'pino';
import { describe, expect, test } from 'vitest';
import { loadSite } from '../../src/app/site.js';
import { nextExpected } from '../../src/gateway/alerts/deadlines.js';
import { isHoliday } from '../../src/gateway/alerts/holidays.js';
import { fixedClock } from '../../src/common/values/clock.js';
import { recordPartnerEvent } from '../../src/gateway/transfers/partners.js';
import type { Adapters } from '../../src/gateway/transport.js';
import { runMaintenance } from '../../src/gateway/maintenance/maintenance.js';
import { addDays } from '../../src/common/values/dates.js';
import { dismissAlert, openAlerts } from '../../src/storage/ledger/alerts.js';
import { eventually, Home, MORNING, tagFor } from './rig.js';
import { clients, DOR, MOVE } from './samples.js';
import { mailServer, webhookServer } from './receivers.js';

/** MORNING is a Monday. */
const at = (days: number, time: string) => `${addDays(MORNING, days)}T${time}:00`;
const ROOMY = { minFreeDisk: '1KB' };
const WEEKDAYS = ['mon', 'tue', 'wed', 'thu', 'fri'];

async function watchedHome(routes: object, rest: object = {}, alerts: object = {}) {
  const hook = await webhookServer();
  const settings = { ...rest, alerts: { ...ROOMY, webhook: hook.config, ...alerts } };
  return { home: new Home(routes, settings), hook, settings };
}

describe('a deadline', () => {
  const expecting = (expect: object) => ({ r: { ...MOVE, expect } });

  test('that is missed raises one alert, and one more when the file comes', async () => {
    const { home, hook } = await watchedHome(expecting({ by: '10:00' }));
    home.drop('in/SUNDAY', 'a\n');
    for (const time of [at(-1, '09:00'), at(0, '09:59')]) await home.once(time);
    expect(hook.heard()).toEqual([]);
    for (const time of [at(0, '10:00'), at(0, '11:00')]) await home.once(time);
    expect(hook.posts).toMatchObject([
      { kind: 'overdue', route: 'r', message: expect.stringContaining('by 2026-03-02 10:00') },
    ]);
    home.drop('in/MONDAY', 'b\n');
    for (const time of [at(0, '12:00'), at(0, '13:00')]) await home.once(time);
    expect(hook.heard()).toEqual(['overdue raised', 'overdue cleared']);
    // Monday's late file is not Tuesday's, and neither is a copy of it.
    home.drop('in/AGAIN', 'b\n');
    await home.once(at(1, '10:00'));
    expect(hook.heard().slice(2)).toEqual(['overdue raised']);
  });

  test('is met by a file of the evening before, and each miss is active until a file comes', async () => {
    const { home, hook } = await watchedHome(expecting({ by: '6:00' }));
    home.drop('in/A', 'a\n');
    await home.once(at(0, '23:00'));
    await home.once(at(1, '06:30'));
    expect(hook.heard()).toEqual([]);
    for (const day of [2, 3]) await home.once(at(day, '06:30'));
    expect(hook.heard()).toEqual(['overdue raised', 'overdue raised']);
  });

  test('passes over weekends and holidays, and keeps to wall time when the clocks change', async () => {
    const home = new Home(expecting({ by: ['15:00', '9:00'], days: WEEKDAYS }), {
      holidays: ['2026-03-09', '03-11'],
    });
    const { config, routes } = await loadSite(home.dir);
    const next = async (now: string) =>
      (await home.ledger((ledger) => nextExpected(ledger, config, routes[0]!, new Date(now))))?.toISOString();
    expect(await next('2026-03-06T14:00Z')).toBe('2026-03-06T20:00:00.000Z');
    expect(await next('2026-03-06T20:00Z')).toBe('2026-03-10T13:00:00.000Z');
    expect(await next('2026-03-10T19:00Z')).toBe('2026-03-12T13:00:00.000Z');
    home.drop('in/A', 'a\n');
    await home.once('2026-03-12T08:00:00');
    expect(await next('2026-03-12T12:30Z')).toBe('2026-03-12T19:00:00.000Z');
  });

  test('knows the federal holidays of 2027, with those that are observed on another day', () => {
    const days = Array.from({ length: 365 }, (_, index) => addDays('2027-01-01', index));
    expect(days.filter((day) => isHoliday(day, ['us-federal'])).map((day) => day.slice(5))).toEqual(
      '01-01 01-18 02-15 05-31 06-18 06-19 07-04 07-05 09-06 10-11 11-11 11-25 12-24 12-25 12-31'.split(' '),
    );
  });
});

describe('collection', () => {
  const route = (folder: string) => ({ r: { ...MOVE, to: [{ folder }], expect: { collectedWithin: '4h' } } });

  test.each(['outbox/dor', 'pickup'])('from %s is missed once, and cleared', async (folder) => {
    const { home, hook } = await watchedHome(route(folder), { partners: { dor: {} } });
    home.drop('in/A', 'a\n');
    for (const time of ['09:30', '13:29']) await home.once(at(0, time));
    expect(hook.heard()).toEqual([]);
    for (const time of ['13:30', '14:00']) await home.once(at(0, time));
    const read = {
      kind: 'downloaded',
      partner: 'dor',
      address: '::1',
      path: home.path('outbox/dor/A'),
      bytes: 2,
    } as const;
    if (folder === 'pickup') rmSync(home.path('pickup/A'));
    else await home.ledger((ledger) => recordPartnerEvent(ledger, home.dir, read, new Date()));
    await home.once(at(0, '15:00'));
    expect(hook.heard()).toEqual(['uncollected raised', 'uncollected cleared']);
  });
});

describe('a transfer', () => {
  const withReject = clients(3).replace('+000000100.00', '+00000X100.00');

  test('that is held raises one alert through a retry, with no personal data', async () => {
    const { home, hook } = await watchedHome({ r: { ...DOR, onError: 'hold' } });
    home.drop('in/Daily-CLIENTS-219-09-0001.TXT', withReject);
    await home.once();
    await home.order('retry', 1);
    await home.once();
    await home.order('release', 1, { why: 'JANE DOE agrees' });
    await home.once();
    expect(hook.heard()).toEqual(['held raised', 'held cleared']);
    expect(hook.posts[0]).toMatchObject({
      transfer: 1,
      message: expect.stringContaining('1 of 3 records rejected'),
    });
    expect(JSON.stringify(hook.posts)).not.toMatch(/219-?09|DOE|OAK/);
  });

  test('with skipped records raises one alert, which a whole file clears', async () => {
    const { home, hook } = await watchedHome({ r: { ...DOR, onError: 'skip' } });
    home.drop('in/Daily-CLIENTS.TXT', withReject);
    for (const time of ['09:30', '09:40']) await home.once(at(0, time));
    expect(hook.posts).toMatchObject([
      { kind: 'skipped', message: expect.stringContaining('without 1 of its 3') },
    ]);
    home.drop('in/Daily-CLIENTS.TXT', clients(3));
    for (const time of ['09:50', '10:00']) await home.once(at(0, time));
    expect(hook.heard()).toEqual(['skipped raised', 'skipped cleared']);
  });

  test('that is unconfirmed raises one alert', async () => {
    const { home, hook } = await watchedHome({ r: MOVE });
    const losingTheAnswer = (adapters: Adapters): Adapters => ({
      ...adapters,
      destination(place) {
        const real = adapters.destination(place);
        const rename = (from: string) => real.remove(from).then(() => Promise.reject(new Error('cut off')));
        return { ...real, traits: { ...real.traits, absenceProvesRename: false }, rename };
      },
    });
    home.drop('in/A', 'a\n');
    for (let run = 0; run < 3; run++) await home.once(MORNING, losingTheAnswer);
    await home.order('resend', 1);
    await home.once();
    expect(hook.heard()).toEqual(['unconfirmed raised', 'unconfirmed cleared']);
  });
});

test('unclaimed files each raise one alert, whichever routes share their folder', async () => {
  const route = (match: string) => ({ ...MOVE, from: { ...MOVE.from, match } });
  const { home, hook } = await watchedHome({ one: route('A*'), two: route('B*') });
  await home.once(at(0, '09:00'));
  for (const name of ['A1', 'B1.TAG', 'ODD', 'A2.part']) home.write(`in/${name}`, tagFor(1));
  // A copy may keep an old date.
  utimesSync(home.path('in/A1'), 1, 1);
  for (const time of ['09:01', '09:59']) await home.once(at(0, time));
  expect(hook.heard()).toEqual([]);
  for (const time of ['10:02', '11:00']) await home.once(at(0, time));
  expect(hook.posts.map(({ route, message }) => `${route} ${message}`).sort()).toEqual([
    expect.stringMatching(/^one A1 .*its TAG has not come/),
    expect.stringMatching(/^one ODD .*no route takes/),
    expect.stringMatching(/^two B1.TAG .*its data file has not come/),
  ]);
  home.write('in/A1.TAG', tagFor(1));
  for (const name of ['B1.TAG', 'ODD']) rmSync(home.path(`in/${name}`));
  await home.once(at(0, '12:00'));
  expect(hook.heard().slice(3)).toEqual(Array(3).fill('left-alone cleared'));
});

test('a remote that keeps failing is one alert for all its routes, and a short failure is none', async () => {
  const bank = {
    host: '127.0.0.1',
    user: 'u',
    hostKey: `SHA256:${'A'.repeat(43)}`,
    password: { file: 'secret' },
  };
  const routes = {
    push: { ...MOVE, to: { remote: 'bank', path: '/in' } },
    pull: { from: { remote: 'bank', path: '/out' }, to: { folder: 'pulled' } },
  };
  const { home, hook } = await watchedHome(routes, { remotes: { bank } });
  home.write('secret', 'x');
  const fail = () => Promise.reject(new Error('connection refused'));
  // Folders stand in for the remote, so that nothing is dialled.
  const bankIs =
    (state: 'up' | 'down') =>
    (adapters: Adapters): Adapters => ({
      source: (place) =>
        place.kind === 'remote'
          ? {
              ...adapters.source({ kind: 'folder', folder: 'config' }),
              list: state === 'up' ? async () => [] : fail,
            }
          : adapters.source(place),
      destination: () => ({
        ...adapters.destination({ kind: 'folder', folder: 'pulled' }),
        ...(state === 'down' && { stat: fail }),
      }),
    });
  await home.once(at(0, '08:00'), bankIs('down'));
  await home.once(at(0, '08:10'), bankIs('up'));
  home.drop('in/A', 'a\n');
  for (const time of ['09:00', '09:14']) await home.once(at(0, time), bankIs('down'));
  expect(hook.heard()).toEqual([]);
  for (const time of ['09:15', '10:00']) await home.once(at(0, time), bankIs('down'));
  expect(hook.posts).toMatchObject([
    { message: expect.stringMatching(/^the remote bank .*connection refused/) },
  ]);
  await home.once(at(0, '11:00'), bankIs('up'));
  expect(hook.heard()).toEqual(['failing raised', 'failing cleared']);
});

test('a filling disk raises one alert, and a dismissed one stays quiet', async () => {
  const { home, hook, settings } = await watchedHome({ r: MOVE }, {}, { minFreeDisk: '99999TB' });
  await home.once();
  await home.ledger((ledger) => dismissAlert(ledger, 1, { who: 'pat', why: 'known', at: new Date() }));
  await home.once();
  expect([hook.heard(), await home.ledger(openAlerts)]).toEqual([['disk raised', 'disk cleared'], []]);
  for (const minFreeDisk of ['1KB', '99999TB', '1KB']) {
    home.configure({ r: MOVE }, { alerts: { ...settings.alerts, minFreeDisk } });
    await home.once();
  }
  expect(hook.heard().slice(2)).toEqual(['disk raised', 'disk cleared']);
});

describe('sending', () => {
  const dropBad = (home: Home, name = 'A') => home.drop(`in/${name}`, `${name}\n`, 9);

  test('outlasts a mail server that is down, in order, while the webhook is told once', async () => {
    const mail = await mailServer();
    const { home, hook } = await watchedHome(
      { r: MOVE },
      {},
      { email: { ...mail.config, user: 'gw', password: { file: 'secret' } } },
    );
    home.write('secret', 'sesame\n');
    mail.down = true;
    dropBad(home);
    await home.once();
    await home.order('discard', 1);
    await home.once();
    mail.down = false;
    for (let run = 0; run < 2; run++) await home.once();
    expect(mail.subjects()).toEqual([
      'Crossdock alert 1: r: a file is held',
      'Crossdock alert 1 cleared: r: a file is held',
    ]);
    expect(mail.mails[0]).toMatch(/the TAG says 9 records[^]*crossdock log show 1/);
    expect(mail.commands).toContain(`AUTH PLAIN ${btoa('\0gw\0sesame')}`);
    expect(hook.heard()).toEqual(['held raised', 'held cleared']);
  });

  test('gives nothing to a mail server that lacks the TLS asked for', async () => {
    const mail = await mailServer();
    const home = new Home({ r: MOVE }, { alerts: { ...ROOMY, email: { ...mail.config, tls: 'starttls' } } });
    dropBad(home);
    await home.once();
    expect(mail.commands.map((line) => line.split(' ')[0])).toEqual(['EHLO', 'STARTTLS']);
  });

  test('makes one mail of a flood', async () => {
    const mail = await mailServer();
    const home = new Home({ r: MOVE }, { alerts: { ...ROOMY, email: mail.config } });
    for (let index = 0; index < 11; index++) dropBad(home, `F${index}`);
    await home.once();
    expect(mail.subjects()).toEqual(['Crossdock alerts: 11 raised, 0 cleared']);
    expect(mail.mails[0]!.match(/log show/g)).toHaveLength(11);
  });

  test('follows no redirect, and repeats under the same id', async () => {
    const hook = await webhookServer();
    const home = new Home(
      { r: MOVE },
      { alerts: { ...ROOMY, webhook: { ...hook.config, token: { file: 'secret' } } } },
    );
    home.write('secret', 'sesame');
    hook.status = 307;
    dropBad(home, '<!channel>');
    await home.once();
    hook.status = 200;
    for (let run = 0; run < 2; run++) await home.once();
    expect(hook.posts).toEqual([hook.posts[0], hook.posts[0]]);
    expect([hook.authorization, hook.posts[0]!.text]).toEqual([
      'Bearer sesame',
      expect.not.stringContaining('<'),
    ]);
  });

  test('is done once by several nodes at the same moment', async () => {
    const { home, hook } = await watchedHome({ r: { ...MOVE, expect: { by: '09:00' } } });
    const site = await loadSite(home.dir);
    const node = { ...site, now: fixedClock(MORNING, 'America/New_York'), log: pino({ enabled: false }) };
    const failures = await home.ledger((ledger) =>
      Promise.all([1, 2, 3].map(() => runMaintenance({ ...node, ledger }, site.routes))),
    );
    expect([failures.flat(), hook.heard()]).toEqual([[], ['overdue raised']]);
  });

  test('goes on in a running gateway, and the commands list and test', async () => {
    const { home, hook } = await watchedHome({ r: MOVE });
    dropBad(home);
    await home.serve();
    await eventually(() => expect(hook.heard()).toEqual(['held raised']));
    const [list, trial] = await Promise.all([
      home.start(['alerts']).ended,
      home.start(['alerts', 'test']).ended,
    ]);
    expect(list.output).toMatch(/^1 .* held +r +A \(transfer 1\) is held/m);
    expect([trial.status, hook.heard()]).toEqual([0, ['held raised', 'test test']]);
  });
});

test.each([
  [
    {},
    { email: { host: 'mail.example.gov', from: 'a@b', to: 'a@b\nBcc: c@d' } },
    /alerts\.email\.to: expected one address/,
  ],
  [
    {},
    {
      email: {
        host: 'mail.example.gov',
        from: 'a@b',
        to: 'a@b',
        tls: 'none',
        user: 'u',
        password: { env: 'X' },
      },
    },
    /without TLS/,
  ],
  [{}, { webhook: { url: 'file:///etc/passwd' } }, /alerts\.webhook\.url/],
  [{}, { webhook: { url: { env: 'CROSSDOCK_UNSET' } } }, /CROSSDOCK_UNSET is not set/],
  [{ expect: { days: ['mon'] } }, {}, /give by, collectedWithin or both/],
  [{ expect: { by: '06:00', holidays: ['02-30'] } }, {}, /holidays\[0\]: expected a day/],
  [{ retention: { files: '3m' } }, {}, /retention\.files: expected days or years/],
])('a bad config is refused at start: %j %j', async (route, alerts, message) => {
  await expect(loadSite(new Home({ r: { ...MOVE, ...route } }, { alerts }).dir)).rejects.toThrow(message);
});
