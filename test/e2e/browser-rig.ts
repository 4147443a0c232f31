import axe from 'axe-core';
import { type Browser, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, beforeAll, expect, onTestFinished } from 'vitest';
import { addUser } from '../../src/auth/users.js';
import type { Role } from '../../src/config/roles.js';
import { PASSWORD, SETUP } from '../console/rig.js';
import type { Home } from '../gateway/rig.js';
import { findProgram } from '../support/programs.js';

const executablePath = findProgram('chromium');
const OFFLINE = [
  '--disable-gpu',
  '--disable-quic',
  '--disable-background-networking',
  '--disable-component-update',
];

export const hasChromium = Boolean(executablePath);

/** Starts Chromium for a suite. Gives the function that serves a home, with a user named for each role, and opens it. */
export function useBrowser() {
  let browser: Browser;
  beforeAll(async () => void (browser = await chromium.launch({ executablePath, args: OFFLINE })));
  afterAll(() => browser.close());

  return async (home: Home, ...roles: Role[]) => {
    await home.ledger((ledger) =>
      Promise.all(roles.map((role) => addUser(ledger, SETUP, { name: role, role, password: PASSWORD }))),
    );
    const [, url] = await (await home.serve()).says(/the console is at (http[^"]+)/);
    const context = await browser.newContext({ baseURL: url });
    context.setDefaultTimeout(60_000);
    const page = await context.newPage();
    const faults: string[] = [];
    page.on('pageerror', (error) => faults.push(error.message));
    page.on(
      'console',
      (message) => /Content.Security|Trusted/i.test(message.text()) && faults.push(message.text()),
    );
    page.on('request', (request) => request.url().startsWith(url!) || faults.push(request.url()));
    onTestFinished(async () => {
      await context.close();
      expect(faults).toEqual([]);
    });
    await page.goto('/');
    return page;
  };
}

export async function signIn(page: Page, name: string, password = PASSWORD) {
  await page.getByLabel('User name').fill(name);
  await page.getByLabel('Password', { exact: true }).fill(password);
  await page.keyboard.press('Enter');
}

/** Tabs to something and presses Enter on it. */
export async function byKeyboard(page: Page, target: Locator) {
  const element = await target.elementHandle();
  for (let presses = 0; !(await element!.evaluate((node) => node.matches(':focus'))); presses++) {
    expect(presses).toBeLessThan(60);
    await page.keyboard.press('Tab');
  }
  await page.keyboard.press('Enter');
}

export async function giveReason(page: Page, reason: string) {
  await page.getByRole('dialog').waitFor();
  await page.keyboard.type(reason);
  await page.keyboard.press('Enter');
}

export const button = (page: Page, name: string | RegExp) => page.getByRole('button', { name });
export const link = (page: Page, name: string) => page.getByRole('link', { name });

/** Waits for some text, then checks that the page passes axe and fits a phone. */
export async function expectAccessible(page: Page, sign: string) {
  await page.getByText(sign).first().waitFor();
  await page.evaluate(axe.source);
  const found = await page.evaluate(
    'axe.run().then((r) => r.violations.map((v) => [v.id, v.nodes[0].html]))',
  );
  expect([sign, found]).toEqual([sign, []]);
  await page.setViewportSize({ width: 360, height: 700 });
  expect([sign, await page.evaluate('document.documentElement.scrollWidth')]).toEqual([sign, 360]);
  await page.setViewportSize({ width: 1280, height: 720 });
}
