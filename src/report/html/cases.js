// The searchable list of cases and steps in index.html. Names reach the page as text nodes only, never as markup.

/**
 * @typedef {[name: string, verdict: string, blocker: string, tier: string, part: string, reason: string]} Stage
 * @typedef {[id: string, numbers: number[]]} Row
 * @typedef {object} Data What case_data.rs writes. A row's numbers are positions in the other lists.
 * @property {string[]} texts
 * @property {string[]} commands For each file, the command that explains the case `@ID@`.
 * @property {Stage[]} stages
 * @property {number[][]} stageLists
 * @property {string[]} kindNames
 * @property {number[][]} kindLists
 * @property {string[]} tags The sets that counts link to.
 * @property {number[][]} tagLists
 * @property {Record<number, {text: string, page: string, command: string} | undefined>} details By row.
 * @property {Row[]} rows
 */

const [NAME, TEST, PACKAGE, VERDICT, STYLE, REASON, FAILURE, LISTED_CAUSE, GROUP, STAGES, KINDS, FILE, DEPTH, TAGS, IS_STEP] =
  Array(15).keys();
const ROWS_AT_A_TIME = 25;

/** @param {string} selector */
const find = (selector) => /** @type {HTMLElement} */ (document.querySelector(selector));

/** @type {Data} */
const data = JSON.parse(find("#data").textContent ?? "");
const form = /** @type {HTMLFormElement} */ (find("#filters"));
const fields = /** @type {(HTMLInputElement | HTMLSelectElement)[]} */ ([...form.querySelectorAll("[name]")]);

/** @type {number[]} The positions of the rows that the filters let through. */
let matches = [];
/** @type {EventTarget | null} The field whose typing the latest entry of the history holds. */
let typedIn = null;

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

/** @param {string} word */
const badge = (word, look = word) => element("span", `verdict ${look}`, word);

/** @param {string} command */
function copyable(command) {
  const block = Object.assign(element("pre", "", command), { tabIndex: 0, ariaLabel: "explain" });
  const button = Object.assign(element("button", "", "Copy"), { type: "button", ariaLabel: "Copy: explain" });
  return element("div", "copyable", block, button);
}

/** @param {number[]} list */
const stagesOf = (list) => list.map((stage) => data.stages[stage]);

/** The filters that the form holds. */
const chosen = () => Object.fromEntries(fields.map((field) => [field.name, field.value]));

/**
 * For each stage, whether the chosen stage and verdict describe it. There is no list if they are about whole rows.
 * @param {Record<string, string>} wanted
 */
function fittingStages(wanted) {
  // With a stage chosen, the verdict is that stage's. Only stages deoptimize and resume.
  if (wanted.stage === "" && !["deoptimized", "resumed"].includes(wanted.verdict)) {
    return undefined;
  }
  return data.stages.map(
    ([name, verdict, , tier]) =>
      ["", name, tier].includes(wanted.stage) &&
      ["", verdict, ["resumed", "finding"].includes(verdict) && "pass"].includes(wanted.verdict),
  );
}

/**
 * @param {string} word In lower case.
 * @returns {(row: Row) => boolean}
 */
function wordMatcher(word) {
  /** @param {string} text */
  const has = (text) => text.toLowerCase().includes(word);
  const textHas = data.texts.map(has);
  const stageHas = data.stages.map(([name, , , , , reason]) => has(name) || has(reason));
  const listHas = data.stageLists.map((list) => list.some((stage) => stageHas[stage]));
  return ([id, row]) =>
    [NAME, TEST, REASON, LISTED_CAUSE].some((column) => textHas[row[column]]) || listHas[row[STAGES]] || has(id);
}

/**
 * Each shared text and list is tested once, so that a row costs only look-ups.
 * @param {Record<string, string>} wanted
 * @returns {(row: Row) => boolean}
 */
function matcher(wanted) {
  const words = wanted.text.toLowerCase().split(/\s+/).filter(Boolean).map(wordMatcher);
  const stageFits = fittingStages(wanted);
  const listFits = stageFits && data.stageLists.map((list) => list.some((stage) => stageFits[stage]));
  const kind = data.kindNames.indexOf(wanted.kind);
  const hasKind = data.kindLists.map((list) => list.includes(kind));
  const hasTag = data.tagLists.map((list) => list.some((tag) => data.tags[tag] === wanted.only));
  /** @type {(value: string, text: number) => boolean} */
  const is = (value, position) => !value || data.texts[position].slice(0, 399) === value.slice(0, 399);
  /** @type {(row: number[]) => boolean} */
  const endsAsWanted = (row) => {
    if (!row[IS_STEP]) {
      return listFits ? listFits[row[STAGES]] : is(wanted.verdict, row[VERDICT]);
    }
    const [name, , , tier] = data.stages[data.stageLists[row[STAGES]][0]];
    return ["", name, tier].includes(wanted.stage) && is(wanted.verdict, row[VERDICT]);
  };
  return ([id, row]) =>
    ["", row[IS_STEP] ? "steps" : "cases"].includes(wanted.what) &&
    endsAsWanted(row) &&
    is(wanted.package, row[PACKAGE]) &&
    is(wanted.failure, row[FAILURE]) &&
    is(wanted.depth, row[DEPTH]) &&
    (!wanted.kind || hasKind[row[KINDS]]) &&
    (!wanted.only || hasTag[row[TAGS]]) &&
    (!wanted.cause || row[GROUP] === Number(wanted.cause)) &&
    words.every((hasWord) => hasWord([id, row]));
}

/**
 * A row for each tier, which names the stages that end otherwise than the one before. It opens to list them all.
 * @param {Stage[]} stages
 */
function renderTimeline(stages) {
  /** @type {(stage: Stage, beforeName: string) => (Node | string)[]} */
  const line = ([name, verdict, , , , reason], beforeName) => [
    badge(verdict),
    ` ${beforeName}${name} `,
    element("span", "quiet", reason),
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
  const stages = stagesOf(data.stageLists[row[STAGES]]);
  if (row[IS_STEP]) {
    add("step", `from ${stages[1][0]} to ${stages[0][0]}`);
  }
  const notes = data.tagLists[row[TAGS]].map((tag) => data.tags[tag]).filter((tag) => !tag.startsWith("of a method"));
  add("counted as", notes.length > 0 ? element("ul", "", ...notes.map((note) => element("li", "", note))) : "");
  add("explain", copyable(command));
  add("stages", stages.length > 0 && !row[IS_STEP] ? renderTimeline(stages) : "");
  return detail?.text ? [element("pre", "", detail.text), facts] : [facts];
}

/** @param {number} position */
function renderRow(position) {
  const [id, row] = data.rows[position];
  const failure = data.texts[row[FAILURE]];
  const standing = failure ? "fails the run" : data.texts[row[LISTED_CAUSE]] && "known";
  const name = element("code", "", data.texts[row[NAME]]);
  const step = row[IS_STEP] ? `to ${stagesOf(data.stageLists[row[STAGES]])[0][0]} ` : "";
  const about = element("span", "about", name, " ", step, element("span", "quiet", data.texts[row[REASON]] || failure));
  const tag = standing ? element("span", failure ? "tag failing" : "tag", standing) : "";
  const verdict = badge(data.texts[row[VERDICT]], data.texts[row[STYLE]]);
  const summary = element("summary", "", verdict, about, tag, element("code", "quiet", id));
  const details = element("details", "", summary);
  details.addEventListener("toggle", () => details.append(...renderDetails(position)), { once: true });
  const page = data.details[position]?.page;
  return element("li", "", details, page ? Object.assign(element("a", "", "Graph →"), { href: page }) : "");
}

/** Such as "3 of 40 cases in 2 methods; 0 of 7 steps". */
function describeMatches() {
  /** @type {(count: number) => string} */
  const number = (count) => count.toLocaleString("en");
  const rows = matches.map((position) => data.rows[position][1]);
  const cases = rows.filter((row) => !row[IS_STEP]);
  const allSteps = data.rows.filter(([, row]) => row[IS_STEP]).length;
  const methods = new Set(cases.map((row) => row[NAME])).size;
  let text = `${number(cases.length)} of ${number(data.rows.length - allSteps)} cases in ${number(methods)} methods`;
  const stageFits = fittingStages(chosen());
  if (stageFits) {
    const counts = data.stageLists.map((list) => list.filter((stage) => stageFits[stage]).length);
    text += `, with ${number(cases.reduce((sum, row) => sum + counts[row[STAGES]], 0))} such stages`;
  }
  text += allSteps > 0 ? `; ${number(rows.length - cases.length)} of ${number(allSteps)} steps` : "";
  const shown = find("#rows").children.length;
  return shown < rows.length ? `${text}; the first ${number(shown)} are shown` : text;
}

/** @param {number} count How many rows are shown in all. */
function showRows(count) {
  const list = find("#rows");
  list.append(...matches.slice(list.children.length, count).map(renderRow));
  find("#count").textContent = describeMatches();
  find("#more").hidden = list.children.length === matches.length;
}

// The address holds the whole view: the filters, how many rows are shown, and the section. Each change goes through it.
const view = () => new URLSearchParams(/^#\w+$/.test(location.hash) ? `section=${location.hash.slice(1)}` : location.hash.slice(1));

function followAddress() {
  const wanted = view();
  for (const field of fields.filter((field) => field.value !== (wanted.get(field.name) ?? ""))) {
    field.value = wanted.get(field.name) ?? "";
  }
  find("#only span").textContent = wanted.get("only");
  find("#only").hidden = !wanted.get("only");
  const fits = matcher(chosen());
  matches = [...data.rows.keys()].filter((position) => fits(data.rows[position]));
  find("#rows").replaceChildren();
  showRows(Math.max(Number(wanted.get("rows")) || 0, ROWS_AT_A_TIME));
}

function goToSection() {
  const section = document.getElementById(view().get("section") ?? (location.hash ? "cases" : ""));
  const heading = section?.querySelector("h2");
  section?.scrollIntoView();
  heading?.setAttribute("tabindex", "-1");
  heading?.focus();
}

/**
 * Each change is an entry of the history, but the letters of one search share theirs.
 * @param {URLSearchParams} next
 * @param {EventTarget | null} field The one that was typed in, if any.
 */
function remember(next, field = null) {
  const isNew = String(next) !== String(view()) && (field === null || field !== typedIn);
  history[isNew ? "pushState" : "replaceState"](null, "", `#${next}`);
  typedIn = field;
}

/** @param {EventTarget | null} field */
function followForm(field = null) {
  remember(new URLSearchParams(Object.entries(chosen()).filter(([, value]) => value)), field);
  followAddress();
}

/** @param {(field: HTMLInputElement | HTMLSelectElement) => boolean} isDropped */
function dropFilters(isDropped) {
  fields.filter(isDropped).forEach((field) => (field.value = ""));
  followForm();
}

form.addEventListener("input", ({ target }) => followForm(target instanceof HTMLInputElement ? target : null));
form.addEventListener("focusout", () => (typedIn = null));
form.addEventListener("submit", (event) => event.preventDefault());
form.addEventListener("reset", (event) => {
  event.preventDefault();
  dropFilters(() => true);
});
find("#only button").addEventListener("click", () => {
  dropFilters((field) => field.name === "only");
  fields[0].focus();
});
find("#more").addEventListener("click", () => {
  const [next, shown] = [view(), find("#rows").children.length];
  next.set("rows", String(shown + 8 * ROWS_AT_A_TIME));
  remember(next);
  showRows(shown + 8 * ROWS_AT_A_TIME);
  find("#rows").children[shown].querySelector("summary")?.focus();
});
document.addEventListener("click", (event) => {
  const address = event.target instanceof Element && event.target.closest("a[href^='#']")?.getAttribute("href");
  if (address && !event.ctrlKey && !event.metaKey && !event.shiftKey) {
    event.preventDefault();
    // A link to a section keeps the filters, and a count brings its own.
    const next = address.includes("=") ? new URLSearchParams(address.slice(1)) : view();
    if (!address.includes("=")) {
      next.set("section", address.slice(1));
    }
    remember(next);
    followAddress();
    goToSection();
  }
});
window.addEventListener("popstate", () => {
  typedIn = null;
  followAddress();
});
window.addEventListener("keydown", (event) => {
  if (event.key === "/" && document.activeElement !== fields[0]) {
    event.preventDefault();
    fields[0].focus();
  }
});
followAddress();
goToSection();
