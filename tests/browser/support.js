// Running the binary, and opening its reports in Chromium.

import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const binary = path.resolve(root, process.env.GRAAL_REPLAY ?? "target/release/graal-replay");

/** A folder that is removed when the process ends. */
export function scratchFolder() {
  const folder = fs.mkdtempSync(path.join(os.tmpdir(), "graal-replay-"));
  process.on("exit", () => fs.rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/**
 * Copies the committed corpus into a folder.
 * @param {string} folder
 */
export function copyCorpus(folder) {
  const filter = (/** @type {string} */ source) => path.basename(source) !== "external";
  fs.cpSync(path.join(root, "corpus"), path.join(folder, "corpus"), { recursive: true, filter });
}

/**
 * Runs graal-replay in a folder, and requires an exit status.
 * @param {string} folder
 * @param {number} status
 * @param {string[]} args
 */
export function replay(folder, status, ...args) {
  const env = { ...process.env, GRAAL_REPLAY_CACHE: path.join(folder, "cache") };
  const run = spawnSync(binary, args, { cwd: folder, encoding: "utf8", env });
  if (run.status !== status) {
    throw new Error(`graal-replay exited with ${run.status}: ${run.error ?? run.stdout + run.stderr}`);
  }
}

/** Starts the browser that $CHROMIUM names, or the first one on the PATH. */
export function launch() {
  const folders = (process.env.PATH ?? "").split(path.delimiter);
  const names = ["chromium", "chromium-browser", "google-chrome"];
  const installed = names.flatMap((name) => folders.map((folder) => path.join(folder, name))).find(fs.existsSync);
  const executablePath = process.env.CHROMIUM ?? installed;
  if (!executablePath) {
    throw new Error("no Chromium on the PATH; install it, or set CHROMIUM to its file");
  }
  return chromium.launch({ executablePath, args: ["--disable-gpu", "--disable-quic"] });
}

/**
 * Opens a report from disk, 1,280 pixels wide. The test fails if a page throws or asks for anything but another page.
 * @param {import("playwright-core").Browser} browser
 * @param {import("node:test").TestContext} context
 * @param {string} report Its folder.
 */
export async function openReport(browser, context, report) {
  const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
  /** @type {string[]} */
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => /^file:.*\.html(#|$)/.test(request.url()) || faults.push(request.url()));
  context.after(() => assert.deepEqual(faults, []));
  await page.goto(pathToFileURL(path.join(report, "index.html")).href);
  return page;
}

/**
 * How many cases the list has.
 * @param {import("playwright-core").Page} page
 */
export const matches = async (page) => parseInt((await page.innerText("#count")).replaceAll(",", ""));
