// Running the binary, and opening its reports in Chromium.

import { spawnSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { chromium } from "playwright-core";

export const root = fileURLToPath(new URL("../..", import.meta.url));
const binary = path.resolve(root, process.env.GRAAL_REPLAY ?? "target/release/graal-replay");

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
  const run = spawnSync(binary, args, { cwd: folder, encoding: "utf8" });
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
