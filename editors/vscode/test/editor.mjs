// Definition, references, undecided places and rename, as a user does them. run.sh starts this.
import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import puppeteer from "puppeteer-core";

const scratch = mkdtempSync(join(tmpdir(), "xstitch-editor-"));
const project = join(scratch, "harbour");
const files = {
  "harbour/tide.erl": "-module(tide).\n-export([ebb/1]).\nebb(Hours) -> 9 - Hours.\n",
  "harbour/pilot.erl": "-module(pilot).\n-export([go/1]).\n-define(SEA, tide).\ngo(Mod) -> ?SEA:ebb(1) + Mod:ebb(2).\n",
  "harbour/cart.ts": "export function total() {}\n",
  "harbour/shop.ts": "import { total as sum } from './cart';\nsum();\n",
  "data/User/settings.json": JSON.stringify({
    "telemetry.telemetryLevel": "off",
    "extensions.autoCheckUpdates": false,
    "extensions.autoUpdate": false,
    "extensions.ignoreRecommendations": true,
    "typescript.disableAutomaticTypeAcquisition": true,
    "chat.disableAIFeatures": true,
    "workbench.startupEditor": "none",
    "workbench.secondarySideBar.defaultVisibility": "hidden",
    "files.autoSave": "afterDelay",
    "files.autoSaveDelay": 100,
  }),
};
for (const [path, text] of Object.entries(files)) {
  mkdirSync(join(scratch, path, ".."), { recursive: true });
  writeFileSync(join(scratch, path), text);
}

const env = { ...process.env, XDG_CACHE_HOME: scratch, XDG_CONFIG_HOME: scratch, XDG_DATA_HOME: scratch, EXTENSIONS_GALLERY: "{}" };
const editor = ["node_modules/code-server/out/node/entry.js", "--user-data-dir", join(scratch, "data")];
execFileSync(process.execPath, [...editor, "--install-extension", process.argv[2]], { env, stdio: "pipe" });
const flags = ["--auth=none", "--bind-addr=127.0.0.1:0", "--disable-telemetry", "--disable-update-check", "--disable-workspace-trust"];
const server = spawn(process.execPath, [...editor, ...flags], { env, stdio: ["ignore", "pipe", "ignore"] });
let log = "";
server.stdout.on("data", (text) => (log += text));
// Only the loopback address resolves, so nothing leaves this computer.
const args = ["--no-sandbox", "--disable-gpu", "--no-proxy-server", "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
const browser = await puppeteer.launch({ executablePath: process.env.CHROMIUM ?? "/usr/bin/chromium", args });
const page = await browser.newPage();

async function until(what, holds) {
  for (let tries = 0; tries < 150; tries++, await sleep(200)) if (await holds()) return;
  assert.fail(`timed out waiting for ${what}`);
}

const textOf = (selector) => page.$$eval(selector, (all) => all.map((it) => it.textContent).join(" "));
const shows = (selector, text) => until(`${text} in ${selector}`, async () => (await textOf(selector)).includes(text));
const read = (file) => readFileSync(join(project, file), "utf8");

async function pick(text, row) {
  await page.keyboard.press("F1");
  await page.waitForSelector(".quick-input-box input", { visible: true });
  await page.keyboard.press("Backspace");
  await page.keyboard.type(text);
  await shows(".quick-input-list .monaco-list-row.focused", row);
  await page.keyboard.press("Enter");
}

async function open(file, line, column) {
  await page.click(`.explorer-folders-view .monaco-list-row[aria-label="${file}"]`, { count: 2 });
  await shows(".tab.active", file);
  await pick(`:${line}:${column}`, `${line}`);
  await shows(".statusbar", `Ln ${line}, Col ${column}`);
}

async function enterName(field, name) {
  await page.waitForSelector(field, { visible: true });
  await sleep(500);
  await page.keyboard.type(name);
  await page.keyboard.press("Enter");
}

try {
  await until("the editor's address", () => /http:\/\/127\.0\.0\.1:\d+/.test(log));
  await page.setViewport({ width: 1280, height: 720 });
  await page.goto(`${/http:\/\/127\.0\.0\.1:\d+/.exec(log)[0]}/?folder=${project}`);
  await shows(".explorer-folders-view", "pilot.erl");

  await open("pilot.erl", 4, 18);
  await shows(".statusbar", "xstitch");
  await page.keyboard.press("F12");
  await shows(".tab.active", "tide.erl");
  await shows(".statusbar", "Ln 3, Col 1");

  await pick(">Peek References", "Peek References");
  await shows(".peekview-title", "References (3)");
  await shows(".statusbar", "1 undecided");
  await page.screenshot({ path: "references.png" });
  await page.keyboard.press("Escape");
  await pick(">xstitch: Find Undecided", "Undecided");
  await shows(".peekview-title", "(1)");
  await page.keyboard.press("Escape");

  await open("tide.erl", 3, 2);
  await page.keyboard.press("F2");
  await enterName(".rename-box input", "fall");
  await until("the rename", () => read("pilot.erl").includes("?SEA:fall(1) + Mod:ebb(2)"));

  // TypeScript has the editor's own server too, so the extension's command does the renaming.
  await open("cart.ts", 1, 18);
  await pick(">xstitch: Rename Symbol", "xstitch: Rename");
  await shows(".quick-input-title", "New name");
  await enterName(".quick-input-box input", "amount");
  await until("the rename", () => read("shop.ts").includes("{ amount as sum }"));

  await open("shop.ts", 2, 2);
  await pick(">xstitch: Explain", "Explain");
  const hasLegend = (frame) => frame.content().then((html) => html.includes("How to read this page"), () => false);
  await until("the explanation", async () => (await Promise.all(page.frames().map(hasLegend))).includes(true));
  console.log("the extension works in the editor");
} finally {
  await page.screenshot({ path: "last.png" });
  await browser.close();
  server.kill();
  await sleep(1000);
  rmSync(scratch, { recursive: true, force: true });
}
