import { rmSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { pauseDeliveries } from '../../src/storage/ledger/pause.js';
import { consoleHome, SETUP } from '../console/rig.js';
import { EBT, expungements } from '../gateway/samples.js';
import { button, expectAccessible, giveReason, hasChromium, signIn, useBrowser } from './browser-rig.js';

describe.skipIf(!hasChromium)('in Chromium', () => {
  const openPage = useBrowser();

  test('an operator recalls a file, resends another, and discards the resend', async () => {
    const home = consoleHome({
      r: { ...EBT, to: { folder: 'out', output: 'expungements', name: '{transfer}' } },
    });
    for (const sequence of [1, 2]) home.drop(`in/E${sequence}`, await expungements(sequence));
    await home.once();
    rmSync(home.path('out/1'));
    await home.ledger((ledger) => pauseDeliveries(ledger, { ...SETUP, why: 'a test' }));
    const page = await openPage(home, 'operator');
    await signIn(page, 'operator');
    await page.getByRole('heading', { name: 'Overview' }).waitFor();
    const dialog = page.getByRole('dialog');

    await page.goto('/transfers/1');
    await button(page, 'Recall').click();
    await giveReason(page, 'wrong file');
    await expectAccessible(page, 'transfer 2 changed the same entries');
    await button(page, 'Cancel').click();

    await button(page, 'Resend').click();
    await dialog.getByLabel('Reason').fill('lost at the partner');
    await dialog.getByLabel(/never processed/).check();
    await dialog.getByRole('button', { name: 'Resend' }).click();
    await page.getByText('To be sent again to out').waitFor();
    await button(page, 'Discard').click();
    await giveReason(page, 'found after all');
    await page.getByText('The resend is given up').waitFor();

    await page.goto('/transfers/2');
    await button(page, 'Recall').click();
    await giveReason(page, 'wrong extract');
    await expectAccessible(page, 'Recalled by operator: wrong extract');
    expect([await home.statuses(), home.list('out')]).toEqual([['delivered', 'recalled'], []]);
    expect(await button(page, /Recall|Resend|Discard/).count()).toBe(0);
  });
});
