// The report of the committed corpus, with one hostile case added, as a user meets it.

import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { after, test } from "node:test";
import { copyCorpus, launch, matches, openReport, replay, scratchFolder } from "./support.js";

const HOSTILE = `</script><img src=x onerror="document.title='ran'"><!--&amp;`;

const folder = scratchFolder();
copyCorpus(folder);
const method = `demo.Text.${HOSTILE}()Ljava/lang/String;`;
const nodes = [
  { id: 0, kind: "StartNode", to: { next: 2 } },
  { id: 1, kind: "ConstantNode", stamp: "ref", data: { value: { string: HOSTILE } } },
  { id: 2, kind: "ReturnNode", in: { result: 1 }, at: HOSTILE },
];
const cases = [{ id: HOSTILE, test: HOSTILE, method, expected: { returned: { string: "plain" } } }];
const dump = { format: 1, cases, methods: { [method]: { graph: "g" } }, graphs: { g: nodes } };
fs.writeFileSync(path.join(folder, "corpus/hostile.json"), JSON.stringify(dump));
replay(folder, 1, "run");

/** @typedef {{name: string, verdict: string}} Stage */
/** @type {{cases: {method: string, verdict: string, executed?: string, checked_to: string, stages: Stage[]}[], packages: {name: string, totals: {cases: number}}[]}} */
const results = JSON.parse(fs.readFileSync(path.join(folder, "reports/results.json"), "utf8"));
const browser = await launch();
after(() => browser.close());

/** @param {import("node:test").TestContext} context */
const open = (context) => openReport(browser, context, path.join(folder, "reports"));

test("each filter finds the cases that results.json has", async (context) => {
  const page = await open(context);
  assert.equal(await matches(page), results.cases.length);
  /** @type {(fits: (entry: typeof results.cases[0]) => unknown) => number} */
  const count = (fits) => results.cases.filter(fits).length;
  /** @type {[Record<string, string>, number][]} */
  const trials = [
    [{ verdict: "mismatch" }, count((entry) => entry.verdict === "mismatch")],
    [{ package: results.packages[1].name }, results.packages[1].totals.cases],
    [{ depth: "parsed" }, count((entry) => entry.checked_to === "parsed")],
    [{ kind: "XorNode" }, count((entry) => entry.executed?.split(" ").includes("XorNode"))],
    [
      { stage: "parsed", verdict: "mismatch" },
      count((entry) => entry.stages.some((stage) => stage.name === "parsed" && stage.verdict === "mismatch")),
    ],
  ];
  for (const [filters, expected] of trials) {
    await page.getByRole("button", { name: "Clear" }).click();
    for (const [name, value] of Object.entries(filters)) {
      await page.selectOption(`select[name=${name}]`, value);
    }
    assert.ok(expected > 0 && expected < results.cases.length);
    assert.equal(await matches(page), expected, JSON.stringify(filters));
  }
});

test("the keyboard alone leads from a search to a mismatch's graphs, and back", async (context) => {
  const page = await open(context);
  await page.keyboard.press("/");
  await page.keyboard.type("GraalFaults.late");
  const found = await matches(page);
  assert.equal(found, results.cases.filter((entry) => entry.method.includes("GraalFaults.late")).length);
  for (let tabs = 0; tabs < 20 && (await page.evaluate(() => document.activeElement?.tagName)) !== "A"; tabs++) {
    await page.keyboard.press("Tab");
  }
  await Promise.all([page.waitForURL(/pages/), page.keyboard.press("Enter")]);

  assert.match(await page.innerText("h1"), /mismatch.*GraalFaults\.late/);
  assert.match(await page.innerText("#graph"), /First value that differs[^]*First bad: .*FinalPartialEscapePhase/);
  assert.equal(await page.locator("svg.graph:visible").count(), 2);
  for (const part of [".node.ran .value", ".node.removed", ".differs", ".edge.data .tip", ".edge.control.taken .tip"]) {
    assert.ok(await page.locator(`svg.graph ${part}`).first().isVisible(), part);
  }
  assert.match(await page.innerText("#steps"), /GraalFaults\.java:\d+/);
  await page.goBack();
  assert.equal(await matches(page), found);
});

test("the first screen leads to what fails the run, and names stay text", async (context) => {
  const page = await open(context);
  assert.match(await page.innerText("h1"), /Failed: 1 case/);
  await page.locator("#changes a", { hasText: "1 case" }).click();
  await page.waitForFunction(() => document.querySelectorAll("#rows li").length === 1);
  await page.locator("#rows summary").first().click();
  assert.ok((await page.innerText("#rows dl")).includes(HOSTILE));
  assert.equal(await page.locator("img").count(), 0);
  await page.locator("#rows a").click();
  await page.waitForURL(/pages/);
  assert.ok((await page.innerText("h1")).includes(HOSTILE));
  assert.match((await page.textContent("svg.graph")) ?? "", /<\/script><img/);
  assert.equal(await page.locator("img").count(), 0);
  assert.equal(await page.locator("script").count(), 1);
});

test("stages are summed up by tier, and unfold on demand", async (context) => {
  const page = await open(context);
  assert.match(await page.innerText("#reach"), /Checked [\d,]+ of [\d,]+ cases, .* methods to the end/);
  const phases = page.locator("#stages .phase:visible");
  assert.equal(await phases.count(), 0);
  await page.locator("#stages summary", { hasText: "high tier" }).click();
  assert.match((await phases.allInnerTexts()).join(), /CanonicalizerPhase/);

  await page.fill("input[name=text]", "GraalFaults.late");
  await page.locator("#rows summary").first().click();
  const late = results.cases.find((entry) => entry.method.includes("Faults.late") && entry.verdict === "mismatch");
  const timeline = page.locator("#rows .timeline");
  assert.match(await timeline.innerText(), /mismatch from FinalPartialEscapePhase/);
  assert.equal(await timeline.locator(".strip .verdict").count(), late?.stages.length);
  const lines = timeline.locator("details > div:visible");
  assert.equal(await lines.count(), 0);
  await timeline.getByText("high tier", { exact: true }).click();
  assert.ok((await lines.count()) > 1);
});

test("the address holds the view, and Back undoes one change", async (context) => {
  const page = await open(context);
  const view = () =>
    page.evaluate(() => {
      const form = Object.fromEntries(new FormData(document.querySelector("form") ?? undefined));
      return { form, count: document.querySelector("#count")?.textContent, address: location.hash };
    });
  const views = [await view()];
  for (const change of [
    () => page.locator("input[name=text]").pressSequentially("CountDown mix"),
    () => page.selectOption("select[name=verdict]", "mismatch"),
    () => page.locator("nav a", { hasText: "Cases" }).click(),
    () => page.getByRole("button", { name: "Clear" }).click(),
    () => page.getByRole("button", { name: "Show more" }).click(),
  ]) {
    await change();
    views.push(await view());
  }
  assert.ok(views.every(({ address }, index) => address !== views[index - 1]?.address));
  assert.match(views[3].address, /text=CountDown\+mix&verdict=mismatch/);
  assert.deepEqual(views[3].form, views[2].form);
  await page.reload();
  assert.deepEqual(await view(), views[5]);
  for (const expected of views.slice(0, -1).reverse()) {
    await page.goBack();
    assert.deepEqual(await view(), expected);
  }
});

test("Show more leaves the focus on the first new row", async (context) => {
  const page = await open(context);
  await page.getByRole("button", { name: "Show more" }).press("Enter");
  const rows = await page.evaluate(() => [...document.querySelectorAll("#rows > li")].map((row) => row.matches(":focus-within")));
  assert.equal(rows.indexOf(true), 25);
});

test("the changed part of a large graph is drawn side by side, above its table", async (context) => {
  const page = await open(context);
  await page.fill("input[name=text]", "CountDown LoopPartialUnrollPhase");
  await page.locator("#rows a").first().click();
  const [earlier, later] = await Promise.all((await page.locator("figure:visible").all()).map((own) => own.boundingBox()));
  assert.ok(earlier && later && earlier.y === later.y && earlier.x + earlier.width <= later.x);
  const overflows = await page.evaluate(() => [...document.querySelectorAll(".pair .scroll")].map((own) => own.scrollWidth > own.clientWidth));
  assert.deepEqual(overflows, [false, false]);
  assert.match(await page.innerText("#changed"), /\+ \d+ Conditional/);
});

test("junit.xml is well formed and keeps the names", async (context) => {
  const page = await open(context);
  const failed = await page.evaluate(
    (xml) => {
      const parsed = new DOMParser().parseFromString(xml, "text/xml");
      return [...parsed.querySelectorAll("parsererror, testcase:has(failure)")].map((node) => node.getAttribute("name"));
    },
    fs.readFileSync(path.join(folder, "reports/junit.xml"), "utf8"),
  );
  assert.deepEqual(failed, [`${method} [${HOSTILE}]`]);
});

test("the page follows the system's light or dark setting", async (context) => {
  const page = await open(context);
  const red = () => page.evaluate(() => Number(getComputedStyle(document.body).backgroundColor.match(/\d+/)?.[0]));
  assert.ok((await red()) > 200);
  await page.emulateMedia({ colorScheme: "dark" });
  assert.ok((await red()) < 50);
});
