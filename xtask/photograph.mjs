// Writes a picture of a web page: its address, WIDTH,HEIGHT, and the picture's path.

import { launch } from "../crates/wavesmith/tests/workbench/harness.mjs";

const [address, size, path] = process.argv.slice(2);
const [width, height] = size.split(",").map(Number);
const browser = await launch();
const page = await browser.newPage({ viewport: { width, height } });
await page.goto(address);
// The workbench fills its strip of seeds last.
if (await page.locator("#seeds").count()) await page.locator("#seeds button").nth(4).waitFor();
await page.waitForTimeout(1000);
await page.screenshot({ path });
await browser.close();
