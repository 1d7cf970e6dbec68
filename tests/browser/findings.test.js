// The report of a run with each kind of finding, and of one without any.

import assert from "node:assert/strict";
import { execSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { binary, launch, matches, openReport, replay, scratchFolder } from "./support.js";

const folder = scratchFolder();

/** @type {(index: number) => object} */
const parameter = (index) => ({ id: index + 1, kind: "ParameterNode", stamp: "i32", data: { index } });

/** @type {(operator: string, stamp?: string) => object[]} */
const computing = (operator, stamp = "i32") => [
  { id: 0, kind: "StartNode", to: { next: 4 } },
  ...[0, 1].map(parameter),
  { id: 3, kind: operator, stamp, in: { x: 1, y: 2 }, at: "Sums.java:3" },
  { id: 4, kind: "ReturnNode", in: { result: 3 }, at: "Sums.java:3" },
];

/**
 * Writes the dump of a method that adds, and is called with 0 and 3.
 * @param {string} name
 * @param {Record<string, object[]>} stages Those after `parsed`.
 */
function writeDump(name, stages) {
  const method = `demo.Sums.${name}(II)I`;
  const listing = [0, 1].map((id) => ({ id, kind: "iload", data: { local: id } }));
  const end = [{ id: 2, kind: "iadd" }, { id: 3, kind: "ireturn" }];
  const code = [...listing, ...end, { id: 4, kind: "method", data: { locals: 2, stack: 2, static: true } }];
  const dump = {
    format: 3,
    cases: [{ id: name, test: "demo.SumsTest", method, args: [0, 3], expected: { returned: 3 }, compilations: ["c"] }],
    methods: { [method]: { graph: "parsed" }, [`${method} bytecodes`]: { graph: "code" } },
    compilations: { c: { stages: ["parsed", ...Object.keys(stages)].map((name) => ({ name, graph: name })) } },
    graphs: { code, parsed: computing("AddNode"), ...stages },
  };
  fs.mkdirSync(path.join(folder, "corpus"), { recursive: true });
  fs.writeFileSync(path.join(folder, `corpus/${name}.json`), JSON.stringify(dump));
}

writeDump("right", { final: computing("AddNode") });
writeDump("odd", { OddPhase: computing("OddNode") });
writeDump("lucky", { FoldingPhase: computing("OrNode") });
writeDump("narrow", { StampPhase: computing("AddNode", "i32 100..200") });
writeDump("stale", {
  StatePhase: [
    { id: 0, kind: "StartNode", to: { next: 5 } },
    ...[0, 1].map(parameter),
    { id: 5, kind: "DeoptimizeNode", in: { stateBefore: 6 }, data: { reason: "UnreachedCode" } },
    { id: 6, kind: "FrameState", in: { values: [1, 1] }, data: { bci: 0, code: "demo.Sums.stale(II)I", localsSize: 2 } },
  ],
});
fs.writeFileSync(path.join(folder, "Sums.java"), "package demo;\nclass Sums {\n  int add(int a, int b) { return a + b; }\n}\n");
replay(folder, 1, "run", "--prove", "--explore", "50", "--check-stamps");
replay(folder, 0, "run", "--filter", "right", "--report-dir", "passing");

const browser = await launch();
after(() => browser.close());

/** @param {import("node:test").TestContext} context */
const open = (context, report = "reports") => openReport(browser, context, path.join(folder, report));

/**
 * Follows the first screen's line with this badge and this method to its page.
 * @param {import("node:test").TestContext} context
 * @param {string} badge
 * @param {string} method
 */
async function openPage(context, badge, method) {
  const page = await open(context);
  await page.locator("#changes li", { hasText: badge }).getByRole("link", { name: method }).click();
  await page.waitForURL(/pages/);
  assert.match(await page.innerText("h1"), new RegExp(`^${badge} .*${method}`));
  assert.equal(await page.locator("h1 .verdict.mismatch").count(), 1);
  return page;
}

/**
 * Which of red and green is stronger in the text of an element.
 * @param {import("playwright-core").Locator} locator
 */
async function hue(locator) {
  const [red, green] = (await locator.evaluate((own) => getComputedStyle(own).color)).match(/\d+/g)?.map(Number) ?? [];
  return red > green ? "red" : "green";
}

test("the first screen names each case and step that fails the run, and none of them passes", async (context) => {
  const page = await open(context);
  const lines = await page.locator("#changes li").allInnerTexts();
  const expected = [
    /^mismatch\s+demo.Sums.stale.* at StatePhase/,
    /^explored disagreement\s+demo.Sums.lucky.* at FoldingPhase/,
    /^wrong stamp\s+demo.Sums.narrow.* at StampPhase/,
    ...["lucky", "narrow", "stale"].map((name) => new RegExp(`^refuted\\s+demo.Sums.${name}[^]*1 step`)),
  ];
  assert.deepEqual(expected.map((line) => lines.filter((own) => line.test(own)).length), expected.map(() => 1), lines.join("\n"));
  assert.equal(lines.length, expected.length);
  const box = await page.locator("#changes").boundingBox();
  assert.ok(box && box.y + box.height <= 720);
  assert.equal(await page.locator("#rows > li:has(.tag.failing)").count(), expected.length);
  assert.equal(await page.locator("#rows > li:has(.tag.failing) > details > summary > .verdict.pass").count(), 0);
  assert.match(await page.innerText(".tiles"), /2\s+pass/);
});

test("each count leads to exactly what it counts", async (context) => {
  const page = await open(context);
  const links = await page.evaluate(() =>
    [...document.querySelectorAll("#totals a, td.count a, #changes li > a")].map((link) => {
      /** @type {HTMLElement} */ (link).click();
      const count = (link.querySelector("b") ?? link).textContent?.match(/\d+/)?.[0];
      return { address: decodeURIComponent(location.hash), count, list: document.querySelector("#count")?.textContent ?? "" };
    }),
  );
  assert.ok(links.length > 50);
  for (const { address, count, list } of links) {
    const [cases, methods, stages, steps] = list.match(/^(\d+) of \d+ cases in (\d+) methods(?:, with (\d+) such stages)?; (\d+) of/)?.slice(1) ?? [];
    assert.ok(cases === "0" || steps === "0", `${address}: ${list}`);
    assert.equal(stages ?? (steps !== "0" ? steps : address.includes("method") ? methods : cases), count, `${address}: ${list}`);
  }
});

test("a stage that was not checked is listed with its whole reason", async (context) => {
  const page = await open(context);
  await page.locator("#counts a", { hasText: "could not be checked" }).click();
  assert.equal(await matches(page), 1);
  await page.locator("#rows summary").first().click();
  assert.match(await page.innerText("#rows .timeline"), /OddPhase .*OddNode: node 3 of demo.Sums.odd/);
});

test("the search finds phases, the ids of steps and several words", async (context) => {
  const page = await open(context);
  const { proofs } = JSON.parse(fs.readFileSync(path.join(folder, "reports/results.json"), "utf8"));
  for (const [text, found] of [
    ["foldingphase", /^1 of 5 cases.*; 1 of/],
    [proofs[0].id, /^0 of 5 cases.*; 1 of/],
    ["StampPhase sums.narrow", /^1 of 5 cases.*; 1 of/],
    ["StampPhase sums.lucky", /^0 of 5 cases.*; 0 of/],
  ]) {
    await page.fill("input[name=text]", text);
    assert.match(await page.innerText("#count"), found, text);
  }
});

for (const [badge, earlier] of [["refuted", "parsed"], ["explored disagreement", "bytecode"]]) {
  test(`the page of what is ${badge} draws the failing input, and blames neither side`, async (context) => {
    const page = await openPage(context, badge, "lucky");
    assert.doesNotMatch(await page.innerText("#arguments"), /arg0 = 0\n/);
    assert.match(await page.innerText("#difference"), new RegExp(`- ${earlier} \\+ FoldingPhase[^]*either side may be wrong`));
    assert.equal(await page.locator(".side.right, .side.wrong").count(), 0);
    assert.equal(await page.locator("svg.graph .differs").count(), 2);
    assert.match(await page.innerText("#changed"), /- 3 Add\(1, 2\) = [^]*\+ 3 Or\(1, 2\) = /);
    assert.match(await page.innerText("#program"), /Sums.java:3[^]*return a \+ b/);
  });
}

test("the page of a wrong stamp names the node, its claim and its value", async (context) => {
  const page = await openPage(context, "wrong stamp", "narrow");
  assert.match(await page.innerText("#difference"), /the stamp of node 3 \(AddNode\)[^]*i32 100..200[^]*= 3/);
  assert.equal(await page.locator("svg.graph").count(), 2);
});

test("the page of a deoptimization draws its state, with the JVM's result green and the wrong one red", async (context) => {
  const page = await openPage(context, "mismatch", "stale");
  assert.match(await page.innerText("#graph"), /deoptimized at node 5[^]*local 1/);
  const line = (/** @type {string} */ text) => page.locator(".diff > *", { hasText: text });
  assert.deepEqual([await hue(line("result = 3")), await hue(line("result = 0"))], ["green", "red"]);
});

test("the keyboard copies a command, and the one that reruns leaves the report alone", async (context) => {
  const page = await openPage(context, "refuted", "lucky");
  await page.evaluate(() => document.addEventListener("copy", () => (document.title = String(getSelection()))));
  await page.getByRole("button", { name: "Copy: explain" }).press("Enter");
  assert.match(await page.title(), /^graal-replay show [0-9a-f]{12}-\d+ corpus\/lucky.json/);
  await page.keyboard.press("Tab");
  await page.keyboard.press("Control+C");
  const rerun = await page.title();
  assert.match(rerun, /^graal-replay run corpus\/lucky.json --filter/);
  const index = () => fs.readFileSync(path.join(folder, "reports/index.html"), "utf8");
  const [before, env] = [index(), { ...process.env, TMPDIR: folder, GRAAL_REPLAY_CACHE: path.join(folder, "cache"), binary }];
  const printed = execSync(`${rerun.replace("graal-replay", '"$binary"')} 2>&1 || true`, { cwd: folder, env, encoding: "utf8" });
  assert.match(printed, /FAILED: 1 step/);
  assert.equal(index(), before);
});

test("a passing run says what it checked, and nothing of steps", async (context) => {
  const page = await open(context, "passing");
  assert.match(await page.innerText("header"), /Passed[^]*Checked 1 of 1 case/);
  assert.match(await page.innerText("#changes"), /^Nothing fails the run/);
  assert.equal(await page.locator("#proofs, #changes li, #rows .verdict.mismatch").count(), 0);
  assert.doesNotMatch(await page.innerText("#count"), /step/);
});
