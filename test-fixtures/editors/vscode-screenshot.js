// Takes the picture of the demo. Usage: node test-fixtures/editors/vscode-screenshot.js [FILE.png [THEME]]
import { fileURLToPath } from 'node:url';
import { packageExtension } from '../../extension-vscode/scripts/package.js';
import { startVSCode } from './vscode.js';
import { Workbench } from './vscode-workbench.js';

const [path = fileURLToPath(new URL('../../docs/images/vscode.png', import.meta.url)), theme = 'Dark Modern'] =
  process.argv.slice(2);
const { page, stop } = await startVSCode(await packageExtension(), {
  env: { LURCHER_DEMO: '1' },
  settings: {
    'workbench.colorTheme': theme,
    'window.title': 'Lurcher',
    'editor.lineHeight': 20,
    'editor.mouseWheelScrollSensitivity': 0.8,
  },
  browserOptions: { viewport: { width: 1380, height: 820 }, deviceScaleFactor: 1.5 },
});
try {
  const editor = new Workbench(page);
  await page.locator('.view-line').first().waitFor();
  await page.getByRole('treeitem', { name: /^inbox/ }).waitFor();
  await page.locator('.view-line', { hasText: 'PATCH 1/2' }).first().click();
  await editor.press('Enter');
  await page.locator('.view-line', { hasText: 'Subject:' }).waitFor();
  await page.locator('.view-line', { hasText: 'PATCH 0/2' }).first().hover();
  for (let notch = 0; notch < 3; notch++) await page.mouse.wheel(0, 120);
  await page.mouse.move(0, 0);
  // The views are laid out again once their sizes are known, and the scroll bars fade.
  await page.waitForTimeout(3_000);
  await page.screenshot({ path });
} finally {
  await stop();
}
