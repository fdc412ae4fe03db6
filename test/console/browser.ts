import { type Browser, type BrowserContextOptions, chromium, type Locator, type Page } from 'playwright-core';
import { afterAll, expect, type TestContext } from 'vitest';
import { needProgram } from '../support/programs.js';

let browser: Promise<Browser> | undefined;
afterAll(async () => (await browser)?.close());

/** Opens a tab. The test fails on any error that it logs and leaves in `errors`, or any request to elsewhere. */
export async function openTab(test: TestContext, url: string, options: BrowserContextOptions = {}) {
  const executablePath = needProgram('chromium', test);
  browser ??= chromium.launch({ executablePath });
  const context = await (await browser).newContext({ timezoneId: 'UTC', ...options });
  context.setDefaultTimeout(15_000);
  const page = await context.newPage();
  const errors: string[] = [];
  page.on('console', (message) => message.type() === 'error' && errors.push(message.text()));
  page.on('pageerror', (error) => errors.push(String(error)));
  page.on('request', (request) => {
    if (!request.url().startsWith(new URL('.', url).href)) errors.push(`asked for ${request.url()}`);
  });
  test.onTestFinished(async () => {
    await context.close();
    expect(errors).toEqual([]);
  });
  await page.goto(url);
  return { page, errors };
}

export const press = (within: Page | Locator, name: string) =>
  within.getByRole('button', { name, exact: true }).click();

export const follow = (page: Page, name: string) =>
  page.getByRole('link', { name, exact: true }).first().click();

export const sees = (within: Page | Locator, text: string | RegExp) =>
  within.getByText(text).first().waitFor();

/** Presses a button, fills in its dialog by label, and sends that. */
export async function submit(page: Page, button: string, fields: Record<string, string> = {}) {
  await press(page, button);
  const dialog = page.getByRole('dialog');
  for (const [label, value] of Object.entries(fields))
    await dialog.getByLabel(label, { exact: true }).fill(value);
  await dialog.locator('[type=submit]').click();
  await dialog.waitFor({ state: 'detached' });
}

export async function typeScript(page: Page, script: string) {
  await page.getByRole('textbox', { name: 'Script' }).press('ControlOrMeta+a');
  await page.keyboard.insertText(script);
}
