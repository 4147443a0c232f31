import { describe, expect, test } from 'vitest';
import { consoleHome } from '../console/rig.js';
import { eventually } from '../gateway/rig.js';
import { client, clients, DOR } from '../gateway/samples.js';
import {
  button,
  expectAccessible,
  giveReason,
  hasChromium,
  link,
  signIn,
  useBrowser,
} from './browser-rig.js';

describe.skipIf(!hasChromium)('in Chromium', () => {
  const openPage = useBrowser();

  test('an operator pauses a partner, releases an unusual file, and resumes', async () => {
    const to = { folder: 'outbox/dor', name: 'SETOFF.{transfer}' };
    const home = consoleHome(
      { setoff: { ...DOR, to, holdIf: { amountChangePercent: 20 } } },
      {},
      { partners: { dor: {} } },
    );
    for (const dollars of [500, 5000]) {
      home.drop('in/Daily-CLIENTS.TXT', clients(2, dollars));
      await home.once();
    }
    const page = await openPage(home, 'operator');
    await signIn(page, 'operator');
    await button(page, 'Pause setoff').click();
    await page.getByLabel('Until').fill('2999-01-01T06:00');
    await page.getByLabel('Reason').focus();
    await expectAccessible(page, 'Pause route setoff?');
    await giveReason(page, 'maintenance');
    await page.getByText('Route setoff is paused until 2999-01-01 06:00: maintenance').waitFor();
    await button(page, 'Resume setoff').click();
    await giveReason(page, 'it is over');
    await button(page, 'Pause setoff').waitFor();
    await link(page, 'Partners').click();
    await button(page, 'Pause dor').click();
    await giveReason(page, 'their move');
    await button(page, 'Resume dor').waitFor();

    await page.goto('/transfers/2');
    await expectAccessible(page, 'Beside the last that went');
    expect(await page.getByRole('table', { name: 'Totals' }).textContent()).toMatch(
      /This file.*\$10,000\.00Transfer 1.*\$1,000\.00/,
    );
    await button(page, 'Release').click();
    await giveReason(page, 'checked with CRS');
    await page.getByText('partner dor is paused: their move').waitFor();
    expect(home.list('outbox/dor')).toEqual(['SETOFF.1']);
    await link(page, 'Partners').click();
    await button(page, 'Resume dor').click();
    await giveReason(page, 'they are back');
    await eventually(() => expect(home.list('outbox/dor')).toEqual(['SETOFF.1', 'SETOFF.2']));
  });

  test('an operator confirms that nothing is left of a file, and then approves it', async () => {
    const home = consoleHome({ setoff: { ...DOR, approval: 'required' } });
    home.drop('in/Daily-CLIENTS.TXT', client('000000000'));
    await home.once();
    const page = await openPage(home, 'operator');
    await signIn(page, 'operator');
    await link(page, 'Review Daily-CLIENTS.TXT').click();
    await button(page, 'Release').click();
    await page.getByLabel('Nothing of a file is left').check();
    await page.getByLabel('Reason').focus();
    await giveReason(page, 'the only client has left');
    await page.getByText('Approves the output').waitFor();
    await button(page, 'Release').click();
    await giveReason(page, 'an empty list is right');
    await page.getByRole('status', { name: 'Status' }).getByText('Delivered').waitFor();
  });
});
