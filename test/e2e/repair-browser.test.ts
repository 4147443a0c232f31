import { describe, expect, test } from 'vitest';
import { consoleHome, spoiltExtract } from '../console/rig.js';
import { eventually } from '../gateway/rig.js';
import { EBT, expungements } from '../gateway/samples.js';
import { button, expectAccessible, giveReason, hasChromium, signIn, useBrowser } from './browser-rig.js';

describe.skipIf(!hasChromium)('in Chromium', () => {
  const openPage = useBrowser();

  test('an operator gets the workbook, repairs a record in the inspector, and retries', async () => {
    const home = consoleHome();
    home.drop('in/Daily-CLIENTS.TXT', spoiltExtract());
    await home.once();
    const page = await openPage(home, 'operator');
    await signIn(page, 'operator');
    await page.getByText('Needs attention').first().waitFor();
    await page.goto('/transfers/1');
    await expectAccessible(page, 'Get the workbook');

    const downloading = page.waitForEvent('download');
    await button(page, 'Get the workbook').click();
    await giveReason(page, 'for the claims unit');
    await (await downloading).saveAs(home.path('rejected.xlsx'));
    await button(page, 'Hand it back').click();
    await page.getByLabel('Corrected file').setInputFiles(home.path('rejected.xlsx'));
    await page.getByLabel('Reason').fill('as it was');
    await button(page, 'Save the repairs').click();
    await page.getByText('no field was changed').waitFor();

    await page.goto(`/files/${(await home.details(1)).inputs[0]!.id}/records/2`);
    await button(page, 'Repair record').click();
    expect(await page.getByLabel('Field', { exact: true }).inputValue()).toBe('WS-CLI-BAL-DUE');
    await page.getByLabel('New value').fill('250.00');
    await page.getByLabel('Reason').fill('a typo');
    await expectAccessible(page, 'Another field');
    await button(page, 'Save the repair').click();
    await page.getByText('Repaired: WS-CLI-BAL-DUE').waitFor();

    await page.getByRole('link', { name: 'Retry the transfer' }).click();
    await button(page, 'Retry').click();
    await giveReason(page, 'repaired');
    await eventually(async () => expect(await home.statuses()).toEqual(['delivered']));
    const { events, outputs } = await home.details(1);
    expect(events).toContainEqual(
      expect.objectContaining({ kind: 'repaired', who: 'operator', why: 'a typo' }),
    );
    expect(outputs).toMatchObject([{ amount: '350.00' }]);
  });

  test('an admin sets a counter, and the file that was held for it goes', async () => {
    const home = consoleHome({ ebt: EBT });
    home.drop('in/E20', await expungements(20));
    home.drop('in/E22', await expungements(22));
    await home.once();
    expect(await home.statuses()).toEqual(['delivered', 'held']);
    const page = await openPage(home, 'admin');
    await signIn(page, 'admin');
    await page.getByRole('link', { name: 'State', exact: true }).click();

    await button(page, 'Correct counters').click();
    await page.getByLabel('Key').fill('expungements');
    await page.getByLabel('Field').fill('last');
    await page.getByLabel('New value').fill('21');
    await page.getByLabel('Reason').fill('21 was posted by hand');
    await button(page, 'Save').click();
    await page.getByText('admin: last set').waitFor();
    await button(page, 'Show counters').click();
    await giveReason(page, 'to confirm');
    await page.getByRole('cell', { name: '21', exact: true }).waitFor();
    await expectAccessible(page, 'WHAT IT IS');

    await home.order('retry', 2);
    await eventually(async () => expect((await home.details(2)).outputs).toHaveLength(2));
  });
});
