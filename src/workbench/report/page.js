// The report: a list of passes, the source, and the program after one pass.
// @ts-check

/**
 * @typedef {Extent & { from: number, to: number, clause: number }} Mark
 *   A node, where it is in the source, and the clause that built it, counted from 1.
 * @typedef {{ name: string, about: string, language: string, ms: number, nodes: number,
 *   text?: string, marks?: number[], diff?: number[][], blocks?: Block[] }} Stage
 *   One without text changed nothing.
 * @typedef {{ file: string, pipeline: string, source: string, stages: Stage[],
 *   clauses: (Extent & { pass: string, file: string } | null)[], files: Record<string, string>,
 *   edges: string[][], failure: string | null, live?: { beacon: string, edition: string } }} Compilation
 */

const PASS_HEIGHT = 26;
const NUMBERS_OF_MARK = 5;
const POLL_MS = 100;

/** @type {Compilation} */
const report = JSON.parse(element("data").textContent ?? "");

const view = {
  stage: 0,
  showsDiff: false,
  showsUnchanged: false,
  showsFlow: false,
  /** Of the graph that is drawn. */
  title: "",
  /** @type {Extent | null} The part of the source that is being followed. */
  followed: null,
  /** @type {Mark | null} */
  chosen: null,
  /** @type {Mark[]} */
  marks: [],
};

/**
 * The last stage up to this one that changed the program.
 * @param {number} index
 */
function effective(index) {
  return report.stages.findLast((stage, at) => at <= index && stage.text !== undefined);
}

/** @param {number} index */
function diffRows(index) {
  const before = rowsOf(effective(index - 1)?.text ?? report.source);
  const after = rowsOf(effective(index)?.text ?? "");
  /** @type {Row[][]} */
  const runs = [];
  let done = 0;
  for (const [oldStart, oldEnd, newStart, newEnd] of report.stages[index].diff ?? []) {
    runs.push(
      after.slice(done, newStart),
      before
        .slice(oldStart, oldEnd)
        .map((row) => ({ ...row, start: -1, label: "−", style: "removed" })),
      after.slice(newStart, newEnd).map((row) => ({ ...row, label: "+", style: "added" })),
    );
    done = Math.max(done, newEnd);
  }
  return [...runs, after.slice(done)].flat();
}

/**
 * The outermost nodes of a stage that come from the followed part of the source.
 * @param {Stage | undefined} stage
 */
function descendants(stage) {
  const marks = stage?.marks ?? [];
  /** @type {Extent[]} */
  const found = [];
  for (let at = 0; view.followed && at < marks.length; at += NUMBERS_OF_MARK) {
    const isInside = marks[at + 2] >= view.followed.start && marks[at + 3] <= view.followed.end;
    if (isInside && marks[at] >= (found.at(-1)?.end ?? 0))
      found.push({ start: marks[at], end: marks[at + 1] });
  }
  return found;
}

/** @param {Mark | null | undefined} mark */
function choose(mark) {
  view.chosen = mark ?? null;
  view.followed = mark ? { start: mark.from, end: mark.to } : null;
  refresh();
}

/** @param {number} offset */
function followSource(offset) {
  const marks =
    report.stages.find((stage) => stage.marks?.length && stage.language !== "datum")?.marks ?? [];
  view.chosen = view.followed = null;
  for (let at = 0; at < marks.length; at += NUMBERS_OF_MARK) {
    const extent = { start: marks[at + 2], end: marks[at + 3] };
    const size = view.followed ? view.followed.end - view.followed.start : Infinity;
    // The word at the head of a form stands for the form.
    const isHead = /^\([^(]/.test(report.source.slice(extent.start - 1, extent.start + 1));
    if (holds(extent, offset) && extent.end - extent.start < size && !isHead)
      view.followed = extent;
  }
  refresh();
}

const sourcePane = new Pane(element("source"), followSource);
const clausePane = new Pane(element("clause"), () => {});
const titles = /** @type {HTMLSelectElement} */ (element("titles"));
const programPane = new Pane(element("program"), (offset) => {
  choose(view.marks.findLast((mark) => holds(mark, offset)));
});

/** @param {number} index */
function show(index) {
  const stage = report.stages[index];
  if (!stage) return;
  const numbers = effective(index)?.marks ?? [];
  view.stage = index;
  view.chosen = null;
  view.marks = Array.from({ length: numbers.length / NUMBERS_OF_MARK }, (_, at) => {
    const [start, end, from, to, clause] = numbers.slice(
      NUMBERS_OF_MARK * at,
      NUMBERS_OF_MARK * (at + 1),
    );
    return { start, end, from, to, clause };
  });
  const blocks = effective(index)?.blocks ?? [];
  element("toggle-flow").toggleAttribute("disabled", !blocks.length);
  element("program").hidden = view.showsFlow && blocks.length > 0;
  element("flow").hidden = titles.hidden = !element("program").hidden;
  programPane.fill(view.showsDiff ? diffRows(index) : rowsOf(effective(index)?.text ?? ""));
  titles.replaceChildren(
    ...[...new Set(titles.hidden ? [] : blocks.map((it) => it.title))].map(
      (it) => new Option(it, it, false, it === view.title),
    ),
  );
  element("heading").textContent = `After ${stage.name}, in ${stage.language}`;
  element("about").textContent =
    stage.text === undefined ? "This pass changed nothing." : stage.about;
  refresh();
}

function refresh() {
  showClause();
  showFlow();
  const lit = descendants(effective(view.stage));
  sourcePane.light(view.followed ? [view.followed] : [], null);
  programPane.light(view.chosen ? [view.chosen, ...lit] : lit, view.chosen);
  const line = report.source.slice(0, view.followed?.start ?? 0).split("\n").length;
  element("status").textContent = view.followed
    ? `This form of line ${line} has become ${lit.length} ${lit.length === 1 ? "node" : "nodes"}.`
    : "Click a node on either side to follow it.";
  listPasses();
}

function showClause() {
  const clause = report.clauses[(view.chosen?.clause ?? 0) - 1];
  element("author").hidden = !view.chosen;
  element("clause").hidden = !clause;
  const text = clause ? report.files[clause.file] : "";
  element("clause-heading").textContent = clause
    ? `Built by ${clause.pass}, at ${clause.file}:${text.slice(0, clause.start).split("\n").length}`
    : "No clause has built this node: it comes from the source, a grammar or a plugin.";
  clausePane.fill(rowsOf(text));
  clausePane.light(clause ? [clause] : [], null);
}

function showFlow() {
  if (titles.hidden) return;
  view.title = titles.value;
  const blocks = effective(view.stage)?.blocks?.filter((it) => it.title === view.title) ?? [];
  drawFlow(element("flow"), blocks, ({ text, origin, clause }) => {
    const [[from, to], { followed }] = [origin ?? [-1, -1], view];
    const line = make(
      followed && followed.start <= from && to <= followed.end ? "mark" : "div",
      "",
      "",
    );
    let done = 0;
    for (const { start, end, style } of tokensOf(text)) {
      line.append(text.slice(done, start), make("span", style, text.slice(start, end)));
      done = end;
    }
    line.append(text.slice(done));
    if (origin)
      line.addEventListener("click", () => choose({ start: -1, end: -1, from, to, clause }));
    return line;
  });
}

/** @param {number} index */
function isListed(index) {
  return view.showsUnchanged || index === view.stage || report.stages[index].text !== undefined;
}

function listPasses() {
  const hadFocus = element("passes").contains(document.activeElement);
  /** @type {HTMLElement[]} */
  const buttons = [];
  /** @type {Map<string, number>} */
  const positions = new Map();
  let folded = 0;
  report.stages.forEach((stage, index) => {
    folded = isListed(index) ? 0 : folded + 1;
    if (folded > 1) buttons.pop();
    const button = folded
      ? make("button", "same", `${folded} unchanged`)
      : passButton(stage, index);
    button.addEventListener("click", isListed(index) ? () => show(index) : toggleFold);
    positions.set(stage.name, buttons.push(button) - 1);
  });
  element("passes").replaceChildren(
    ...buttons.map((button) => {
      const item = make("li", "", "");
      item.append(button);
      return item;
    }),
  );
  if (hadFocus) buttons.find((button) => button.ariaCurrent === "true")?.focus();
  drawGraph(positions, buttons.length);
}

/**
 * @param {Stage} stage
 * @param {number} index
 */
function passButton(stage, index) {
  const button = make("button", "", "");
  const parts = descendants(stage).length;
  button.ariaCurrent = String(index === view.stage);
  button.append(make("span", stage.text === undefined ? "name same" : "name", stage.name));
  if (parts) button.append(make("mark", "", String(parts)));
  button.append(make("span", "figure", stage.nodes ? `${stage.nodes} nodes` : ""));
  button.append(make("span", "figure", `${stage.ms.toFixed(2)} ms`));
  return button;
}

/**
 * An arc for each constraint, beside the list.
 * @param {Map<string, number>} positions
 * @param {number} count
 */
function drawGraph(positions, count) {
  const height = (/** @type {number} */ position) => (position + 0.5) * PASS_HEIGHT;
  const current = report.stages[view.stage]?.name;
  const arcs = report.edges.flatMap(([first, second, reason]) => {
    const [top, bottom] = [positions.get(first), positions.get(second)];
    if (top === undefined || bottom === undefined || top === bottom) return [];
    const bend = 50 - Math.min(62, 9 * (bottom - top));
    const path = `M50 ${height(top)} C${bend} ${height(top)} ${bend} ${height(bottom)} 50 ${height(bottom)}`;
    const arc = shape("path", { d: path, class: [first, second].includes(current) ? "near" : "" });
    arc.append(shape("title", {}, reason));
    return [arc];
  });
  arcs.sort((a, b) => a.classList.length - b.classList.length);
  const dots = Array.from({ length: count }, (_, at) =>
    shape("circle", { cx: 50, cy: height(at), r: 3 }),
  );
  element("graph").style.height = `${count * PASS_HEIGHT}px`;
  element("graph").replaceChildren(...arcs, ...dots);
}

/** @param {number} direction */
function stepPass(direction) {
  let index = view.stage + direction;
  while (report.stages[index] && !isListed(index)) index += direction;
  show(index);
}

/**
 * Moves to the next node, or to the first on another line.
 * @param {number} direction
 * @param {boolean} byLine
 */
function stepNode(direction, byLine) {
  const text = effective(view.stage)?.text ?? "";
  const here = view.chosen ?? programPane.lit[0];
  if (!here) return choose(view.marks[0]);
  const lineStart = (/** @type {Extent} */ mark) => text.lastIndexOf("\n", mark.start - 1);
  let index =
    view.marks.findIndex((mark) => mark.start === here.start && mark.end === here.end) + direction;
  while (byLine && view.marks[index] && lineStart(view.marks[index]) === lineStart(here))
    index += direction;
  if (view.marks[index]) choose(view.marks[index]);
}

function nextChange() {
  if (!view.showsDiff) toggleDiff();
  const { lines, box } = programPane;
  const rows = lines.map((it) => it.row);
  const starts = (/** @type {number} */ at) => rows[at].style && !rows[at - 1]?.style;
  const below = rows.findIndex((_, at) => at > box.scrollTop / LINE_HEIGHT + 3 && starts(at));
  box.scrollTop = ((below < 0 ? rows.findIndex((row) => row.style) : below) - 2) * LINE_HEIGHT;
}

function toggleDiff() {
  view.showsDiff = !view.showsDiff;
  element("toggle-diff").ariaPressed = String(view.showsDiff);
  show(view.stage);
}

function toggleFlow() {
  view.showsFlow = !view.showsFlow;
  element("toggle-flow").ariaPressed = String(view.showsFlow);
  show(view.stage);
}

/**
 * Loads the page again when there is a later edition, and comes back to the same place.
 * @param {{ beacon: string, edition: string }} live
 */
function follow({ beacon, edition }) {
  const [boxes, { style }] = [["source", "program", "flow"].map(element), document.documentElement];
  const namesakes = (/** @type {string} */ name) =>
    [...report.stages.keys()].filter((it) => report.stages[it].name === name);
  const place = JSON.parse(sessionStorage.getItem(location.pathname) ?? "null");
  const stage = place && (namesakes(place.pass)[place.round] ?? namesakes(place.pass).at(-1));
  if (place) {
    [view.title, style.colorScheme] = [place.title, place.colorScheme];
    if (place.showsDiff) toggleDiff();
    if (place.showsFlow) toggleFlow();
    if (place.showsUnchanged) toggleFold();
    show(stage ?? report.stages.length - 1);
    boxes.forEach((box, at) => (box.scrollTop = place.tops[at]));
  }
  const first = view.stage;
  document.addEventListener("edition", (event) => {
    if (/** @type {CustomEvent} */ (event).detail <= edition) return;
    const pass = report.stages[view.stage]?.name;
    const { title, showsDiff, showsFlow, showsUnchanged } = view;
    const here = {
      pass,
      round: namesakes(pass).indexOf(view.stage),
      tops: boxes.map((it) => it.scrollTop),
      title,
      showsDiff,
      showsFlow,
      showsUnchanged,
      colorScheme: style.colorScheme,
    };
    // An error may hide the pass for a while, and the place is wanted again once it is mended.
    const isHidden = place && stage === undefined && view.stage === first;
    sessionStorage.setItem(location.pathname, JSON.stringify(isHidden ? place : here));
    location.reload();
  });
  setInterval(() => {
    const script = document.createElement("script");
    script.src = `./${encodeURIComponent(beacon)}?${Date.now()}`;
    script.onload = script.onerror = () => script.remove();
    document.head.append(script);
  }, POLL_MS);
}

function toggleFold() {
  view.showsUnchanged = !view.showsUnchanged;
  element("toggle-fold").ariaPressed = String(view.showsUnchanged);
  listPasses();
}

function toggleTheme() {
  const { style } = document.documentElement;
  const isDark = style.colorScheme
    ? style.colorScheme === "dark"
    : matchMedia("(prefers-color-scheme: dark)").matches;
  style.colorScheme = isDark ? "light" : "dark";
}

/** @type {Record<string, () => void>} */
const KEYS = {
  j: () => stepPass(1),
  k: () => stepPass(-1),
  d: toggleDiff,
  g: toggleFlow,
  u: toggleFold,
  t: toggleTheme,
  n: nextChange,
  Escape: () => choose(null),
  ArrowRight: () => stepNode(1, false),
  ArrowLeft: () => stepNode(-1, false),
  ArrowDown: () => stepNode(1, true),
  ArrowUp: () => stepNode(-1, true),
};

document.addEventListener("keydown", (event) => {
  const scrolls =
    event.key.startsWith("Arrow") &&
    [sourcePane.box, clausePane.box, element("flow")].some((it) => it === event.target);
  if (
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    scrolls ||
    event.target === titles ||
    !Object.hasOwn(KEYS, event.key)
  )
    return;
  event.preventDefault();
  KEYS[event.key]();
});
element("toggle-diff").addEventListener("click", toggleDiff);
element("toggle-flow").addEventListener("click", toggleFlow);
titles.addEventListener("change", showFlow);
new ResizeObserver(showFlow).observe(element("flow"));
element("toggle-fold").addEventListener("click", toggleFold);
element("toggle-theme").addEventListener("click", toggleTheme);

document.title = element("title").textContent = `${report.file} through ${report.pipeline}`;
element("failure").textContent = report.failure;
element("failure").hidden = !report.failure;
sourcePane.fill(rowsOf(report.source));
show(Math.min(1, report.stages.length - 1));
if (report.live) follow(report.live);
