// The searchable list of cases in index.html. Names reach the page as text nodes only, never as markup.

/**
 * @typedef {[name: string, verdict: string, blocker: string, tier: string, part: string]} Stage
 * @typedef {[id: string, numbers: number[]]} Row
 * @typedef {object} Data What case_data.rs writes. A row's numbers are positions in the other lists.
 * @property {string[]} texts
 * @property {string[]} commands For each file, the command that explains the case `@ID@`.
 * @property {Stage[]} stages
 * @property {number[][]} stageLists
 * @property {string[]} depths
 * @property {string[]} kindNames
 * @property {number[][]} kindLists
 * @property {Record<number, {text: string, page: string, command: string} | undefined>} details By row.
 * @property {Row[]} rows
 */

const [NAME, TEST, PACKAGE, VERDICT, REASON, FAILURE, LISTED_CAUSE, GROUP, STAGES, KINDS, FILE, DEPTH] = Array(12).keys();
const ROWS_AT_A_TIME = 25;

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @type {Data} */
const data = JSON.parse(find("#data").textContent ?? "");
const form = /** @type {HTMLFormElement} */ (find("#filters"));
const fields = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...form.querySelectorAll("[name]")]);

/** @type {number[]} The positions of the rows that the filters let through. */
let matches = [];

/**
 * @param {string} tag
 * @param {string} className
 * @param {(Node | string)[]} children
 */
function element(tag, className, ...children) {
  const made = Object.assign(document.createElement(tag), { className });
  made.append(...children);
  return made;
}

/** @param {string} verdict */
const badge = (verdict) => element("span", `verdict ${verdict}`, verdict);

/** @param {number[]} list */
const stagesOf = (list) => list.map((stage) => data.stages[stage]);

/**
 * Each shared text and list is tested once, so that a row costs only look-ups.
 * @param {Record<string, string>} wanted
 * @returns {(row: Row) => boolean}
 */
function matcher(wanted) {
  const text = wanted.text.trim().toLowerCase();
  const hasText = data.texts.map((candidate) => candidate.toLowerCase().includes(text));
  const blocksWithText = data.stages.map(([, , blocker]) => blocker.toLowerCase().includes(text));
  const listHasText = data.stageLists.map((list) => list.some((stage) => blocksWithText[stage]));
  // With a stage chosen, the verdict is that stage's. Only stages deoptimize and resume.
  const byStage = wanted.stage !== "" || ["deoptimized", "resumed"].includes(wanted.verdict);
  const stageFits = data.stages.map(
    ([name, verdict, , tier]) =>
      ["", name, tier].includes(wanted.stage) &&
      ["", verdict, verdict === "resumed" && "pass"].includes(wanted.verdict),
  );
  const listFits = data.stageLists.map((list) => list.some((stage) => stageFits[stage]));
  const kind = data.kindNames.indexOf(wanted.kind);
  const hasKind = data.kindLists.map((list) => list.includes(kind));
  /** @type {(value: string, text: number) => boolean} */
  const is = (value, position) => !value || data.texts[position] === value;
  return ([id, row]) =>
    (byStage ? listFits[row[STAGES]] : is(wanted.verdict, row[VERDICT])) &&
    is(wanted.package, row[PACKAGE]) &&
    is(wanted.failure, row[FAILURE]) &&
    (!wanted.depth || data.depths[row[DEPTH]] === wanted.depth) &&
    (!wanted.kind || hasKind[row[KINDS]]) &&
    (!wanted.cause || row[GROUP] === Number(wanted.cause)) &&
    ([NAME, TEST, REASON, LISTED_CAUSE].some((column) => hasText[row[column]]) ||
      listHasText[row[STAGES]] ||
      id.toLowerCase().includes(text));
}

/**
 * A row for each tier, which names the stages that end otherwise than the one before. It opens to list them all.
 * @param {Stage[]} stages
 */
function renderTimeline(stages) {
  /** @type {(stage: Stage, beforeName: string) => (Node | string)[]} */
  const line = ([name, verdict, blocker], beforeName) => [
    badge(verdict),
    ` ${beforeName}${name} `,
    element("span", "quiet", blocker),
  ];
  const starts = [...stages.keys()].filter((index) => stages[index][4] !== stages[index - 1]?.[4]);
  const rows = starts.map((start, row) => {
    const own = stages.slice(start, starts[row + 1]);
    const cells = own.map(([name, verdict]) =>
      Object.assign(element("span", `verdict ${verdict}`), { title: `${name}: ${verdict}` }),
    );
    const turns = own.filter(([, verdict, blocker], index) => {
      const before = own[0][3].startsWith("parsed (") ? undefined : stages[start + index - 1];
      const [, lastVerdict, lastBlocker] = before ?? ["", "pass", ""];
      return verdict !== lastVerdict || blocker !== lastBlocker;
    });
    const summary = element("summary", "", element("b", "", own[0][4]), element("span", "strip", ...cells));
    summary.append(...turns.map((stage) => element("span", "turn", ...line(stage, "from "))));
    return element("details", "", summary, ...own.map((stage) => element("div", "", ...line(stage, ""))));
  });
  return element("div", "timeline", ...rows);
}

/** @param {number} position */
function renderDetails(position) {
  const [id, row] = data.rows[position];
  const detail = data.details[position];
  const command = detail?.command || data.commands[row[FILE]].replace("@ID@", () => id);
  const facts = element("dl", "");
  /** @type {(label: string, fact: Node | string) => unknown} */
  const add = (label, fact) => fact && facts.append(element("dt", "", label), element("dd", "", fact));
  add("test", data.texts[row[TEST]]);
  if (!detail?.text) {
    add("fails the run", data.texts[row[FAILURE]]);
    add("listed cause", data.texts[row[LISTED_CAUSE]]);
    add("reason", data.texts[row[REASON]]);
  }
  add("explain", element("code", "command", command));
  const stages = stagesOf(data.stageLists[row[STAGES]]);
  add("stages", stages.length > 0 ? renderTimeline(stages) : "");
  return detail?.text ? [element("pre", "", detail.text), facts] : [facts];
}

/** @param {number} position */
function renderRow(position) {
  const [id, row] = data.rows[position];
  const failure = data.texts[row[FAILURE]];
  const standing = failure ? "fails the run" : data.texts[row[LISTED_CAUSE]] && "known";
  const name = element("code", "", data.texts[row[NAME]]);
  const about = element("span", "about", name, " ", element("span", "quiet", data.texts[row[REASON]] || failure));
  const tag = standing ? element("span", failure ? "tag failing" : "tag", standing) : "";
  const summary = element("summary", "", badge(data.texts[row[VERDICT]]), about, tag, element("code", "quiet", id));
  const details = element("details", "", summary);
  details.addEventListener("toggle", () => details.append(...renderDetails(position)), { once: true });
  const page = data.details[position]?.page;
  return element("li", "", details, page ? Object.assign(element("a", "", "Graph →"), { href: page }) : "");
}

/** @param {number} count */
function showMore(count) {
  const list = find("#rows");
  list.append(...matches.slice(list.children.length, list.children.length + count).map(renderRow));
  const [shown, found, all] = [list.children, matches, data.rows].map((some) => some.length.toLocaleString("en"));
  find("#count").textContent = `${found} of ${all} cases${shown === found ? "" : `; the first ${shown} are shown`}`;
  find("#more").hidden = shown === found;
}

function applyFilters() {
  const fits = matcher(Object.fromEntries(fields.map((field) => [field.name, field.value])));
  matches = [...data.rows.keys()].filter((position) => fits(data.rows[position]));
  find("#rows").replaceChildren();
  showMore(ROWS_AT_A_TIME);
}

// The address holds the filters, so that links can set them and Back restores them.
function followAddress() {
  const wanted = new URLSearchParams(location.hash.slice(1));
  const isFilter = location.hash.includes("=");
  if (isFilter || !location.hash) {
    fields.forEach((field) => (field.value = wanted.get(field.name) ?? ""));
  }
  applyFilters();
  if (isFilter) {
    find("#cases").scrollIntoView();
    find("#cases h2").focus();
  }
}

function followForm() {
  const chosen = fields.filter((field) => field.value).map((field) => [field.name, field.value]);
  history.replaceState(null, "", `#${new URLSearchParams(chosen)}`);
  applyFilters();
}

form.addEventListener("input", followForm);
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("reset", (event) => {
  event.preventDefault();
  fields.forEach((field) => (field.value = ""));
  followForm();
});
find("#more").addEventListener("click", () => showMore(8 * ROWS_AT_A_TIME));
window.addEventListener("hashchange", followAddress);
window.addEventListener("keydown", (event) => {
  if (event.key === "/" && document.activeElement !== fields[0]) {
    event.preventDefault();
    fields[0].focus();
  }
});
followAddress();
