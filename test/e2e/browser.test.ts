import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import type { Role } from '../../src/config/roles.js';
import { consoleHome, spoiltExtract, SSN } from '../console/rig.js';
import { DOR, MOVE } from '../gateway/samples.js';
import {
  button,
  byKeyboard,
  expectAccessible,
  giveReason,
  hasChromium,
  link,
  signIn,
  useBrowser,
} from './browser-rig.js';

const MARKUP = '<img src=x onerror=alert(1)>.txt';

describe.skipIf(!hasChromium)('in Chromium', () => {
  const openPage = useBrowser();

  /** A running gateway with a held file (transfer 1), a delivered one and an overdue route. */
  async function start(...roles: Role[]) {
    const late = { from: { folder: 'late' }, to: { folder: 'out' }, expect: { by: '00:00' } };
    const move = { ...MOVE, from: { ...MOVE.from, folder: 'any' } };
    const routes = { dor: { ...DOR, to: { ...DOR.to, folder: 'outbox/dor' } }, move };
    const home = consoleHome(routes);
    home.drop('in/Daily-CLIENTS.TXT', spoiltExtract());
    home.drop(`any/${MARKUP}`, 'a\n');
    await home.once();
    home.configure({ ...routes, late }, { console: { listen: '127.0.0.1:0' }, partners: { dor: {} } });
    return { home, page: await openPage(home, ...roles) };
  }

  test('an operator finds the held file, inspects it and releases it, by keyboard alone', async () => {
    const { page, home } = await start('operator');
    await signIn(page, 'operator', 'a wrong guess');
    expect(await page.getByRole('alert').textContent()).toMatch(/name or the password is wrong/);
    await signIn(page, 'operator');
    await byKeyboard(page, link(page, 'Review Daily-CLIENTS.TXT'));
    await byKeyboard(page, link(page, 'Inspect record 2'));
    expect(await page.locator('.culprit').textContent()).toBe('O4F');
    expect(await page.content()).not.toContain(SSN);

    await byKeyboard(page, button(page, 'Reveal record'));
    await giveReason(page, 'to tell CRS');
    await page.getByText(SSN).waitFor();
    await byKeyboard(page, button(page, 'Next record'));
    await page.getByRole('heading', { name: 'Record 3' }).waitFor();
    expect(await page.content()).not.toContain('2190900');

    await byKeyboard(page, link(page, 'Transfer 1'));
    await byKeyboard(page, button(page, 'Release'));
    await giveReason(page, 'CRS will mend it');
    await page.getByRole('status', { name: 'Status' }).getByText('Delivered').waitFor();
    expect(await page.getByRole('region', { name: 'Timeline' }).textContent()).toMatch(
      /Held.*CRS will mend it operator.*Delivered/,
    );
    expect(home.read(`outbox/dor/${home.list('outbox/dor')[0]}`)).toHaveLength(110);
    expect(await button(page, /^Download (Daily-CLIENTS.TXT|SETOFF\S+)$/).count()).toBe(0);
    expect(await link(page, 'Audit').count()).toBe(0);
  });

  test('a viewer can look and filter, and is offered nothing else', async () => {
    const { page } = await start('viewer');
    await signIn(page, 'viewer');
    await page
      .getByRole('region', { name: 'Needs attention' })
      .getByText('Overdue', { exact: true })
      .waitFor();
    expect(await button(page, /Dismiss/).count()).toBe(0);
    await link(page, 'Transfers').click();
    await page.getByRole('link', { name: MARKUP, exact: true }).waitFor();
    await page.getByLabel('Status').selectOption('held');
    await page.getByLabel('File name').fill('daily');
    await page.waitForURL('/transfers?status=held&name=daily');
    await page.reload();
    await link(page, 'Daily-CLIENTS.TXT').waitFor();
    expect([await page.getByRole('row').count(), await page.getByLabel('File name').inputValue()]).toEqual([
      2,
      'daily',
    ]);

    await link(page, 'Daily-CLIENTS.TXT').click();
    await link(page, 'Inspect record 2').waitFor();
    expect(await button(page, /Release|Retry|Discard|Download/).count()).toBe(0);
    await link(page, 'Inspect record 2').click();
    await page.getByRole('heading', { name: 'Record 2' }).waitFor();
    expect(await button(page, 'Reveal record').count()).toBe(0);
    await page.goto('/audit');
    expect(await page.getByRole('alert').textContent()).toMatch(/needs the role admin/);
    await button(page, 'Sign out').click();
    await page.getByRole('heading', { name: 'Sign in' }).waitFor();
  });

  test("an admin's every page passes axe, and fits a phone", async () => {
    const { page } = await start('admin');
    const audit = (sign: string) => expectAccessible(page, sign);
    await audit('Lost your password?');
    await signIn(page, 'admin');
    await audit('is overdue');
    await button(page, 'Dismiss the alert on late').click();
    await audit('Dismiss this alert?');
    await giveReason(page, 'no file today');
    await page.getByText('is overdue').waitFor({ state: 'detached' });

    const pages = {
      '/transfers': MARKUP,
      '/formats': 'dor.setoff',
      '/formats/dor.setoff': 'Assumptions',
      '/partners': 'No key or password yet',
      '/files/1/records/2': 'Nearby records',
      '/transfers/1': 'Reconciliation',
    };
    for (const [path, sign] of Object.entries(pages)) await page.goto(path).then(() => audit(sign));

    await page.emulateMedia({ colorScheme: 'dark' });
    await page.getByRole('button', { name: 'Download Daily-CLIENTS.TXT', exact: true }).click();
    const [download] = await Promise.all([page.waitForEvent('download'), giveReason(page, 'to check it')]);
    const buffer = readFileSync(await download.path());
    expect(buffer.toString()).toBe(spoiltExtract());
    await link(page, 'Check a file').click();
    await page.getByLabel('Format').selectOption('crs.clients');
    await page
      .getByLabel('File to check')
      .setInputFiles({ name: 'again.txt', mimeType: 'text/plain', buffer });
    await audit('It fails as crs.clients');
    await link(page, 'Audit').click();
    await button(page, 'Verify the chain').click();
    await audit('The chain is whole');
  });
});
