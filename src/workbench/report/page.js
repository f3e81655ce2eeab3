// @ts-check
"use strict";

/**
 * @typedef {{ start: number, end: number }} Extent
 * @typedef {Extent & { from: number, to: number }} Mark A node, and where it is in the source.
 * @typedef {{ text: string, start: number, label: string, style: string }} Row
 * @typedef {{ name: string, about: string, language: string, ms: number, nodes: number,
 *   text?: string, marks?: number[], diff?: number[][] }} Stage One without text changed nothing.
 * @typedef {{ file: string, pipeline: string, source: string, stages: Stage[],
 *   edges: string[][], failure: string | null }} Compilation
 */

const LINE_HEIGHT = 18;
const PASS_HEIGHT = 26;

/** @param {string} id */
const element = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {Compilation} */
const report = JSON.parse(element("data").textContent ?? "");

const view = {
  stage: 0,
  showsDiff: false,
  showsUnchanged: false,
  /** @type {Extent | null} The part of the source that is being followed. */
  followed: null,
  /** @type {Mark | null} */
  chosen: null,
  /** @type {Mark[]} */
  marks: [],
};

/** Shows rows of text, and makes elements only for those in view. */
class Pane {
  /**
   * @param {HTMLElement} box
   * @param {(offset: number) => void} onPick
   */
  constructor(box, onPick) {
    this.box = box;
    /** @type {Row[]} */
    this.rows = [];
    /** @type {Extent[]} */
    this.lit = [];
    /** @type {Extent | null} */
    this.chosen = null;
    box.addEventListener("scroll", () => this.draw());
    new ResizeObserver(() => this.draw()).observe(box);
    box.addEventListener("click", (event) => {
      const caret = document.caretPositionFromPoint(event.clientX, event.clientY);
      const start = caret?.offsetNode.parentElement?.dataset.start;
      if (caret && start && getSelection()?.isCollapsed) onPick(Number(start) + caret.offset);
    });
  }

  draw() {
    const first = Math.max(0, Math.floor(this.box.scrollTop / LINE_HEIGHT) - 10);
    const visible = this.rows.slice(first, first + this.box.clientHeight / LINE_HEIGHT + 20);
    const spacer = make("div", "", "");
    spacer.style.height = `${this.rows.length * LINE_HEIGHT}px`;
    this.box.replaceChildren(spacer, ...visible.map((row, index) => this.line(row, first + index)));
  }

  /**
   * @param {Row} row
   * @param {number} index
   */
  line(row, index) {
    const line = make("div", `line ${row.style}`, "");
    line.style.top = `${index * LINE_HEIGHT}px`;
    line.dataset.number = row.label;
    if (row.start < 0) {
      line.append(row.text);
      return line;
    }
    const end = row.start + row.text.length;
    const lit = this.lit.filter((it) => it.start < end && it.end > row.start);
    const inner = lit
      .flatMap((it) => [it.start, it.end])
      .filter((it) => it > row.start && it < end);
    const cuts = [...new Set([row.start, ...inner, end])].sort((a, b) => a - b);
    for (let piece = 1; piece < cuts.length; piece++) {
      const start = cuts[piece - 1];
      const tag = lit.some((it) => holds(it, start)) ? "mark" : "span";
      const style = this.chosen && holds(this.chosen, start) ? "chosen" : "";
      const span = make(tag, style, row.text.slice(start - row.start, cuts[piece] - row.start));
      span.dataset.start = String(start);
      line.append(span);
    }
    return line;
  }

  /** @param {number} index */
  reveal(index) {
    const top = index * LINE_HEIGHT - this.box.scrollTop;
    if (index >= 0 && (top < 0 || top > this.box.clientHeight - 2 * LINE_HEIGHT)) {
      this.box.scrollTop += top - this.box.clientHeight / 3;
    }
  }

  /**
   * @param {Extent[]} lit
   * @param {Extent | null} chosen
   */
  light(lit, chosen) {
    this.lit = lit;
    this.chosen = chosen;
    this.draw();
    const focus = chosen ?? lit[0];
    if (focus)
      this.reveal(this.rows.findLastIndex((row) => row.start >= 0 && row.start <= focus.start));
    this.draw();
    const mark = this.box.querySelector(chosen ? ".chosen" : "mark")?.getBoundingClientRect();
    const edge = this.box.getBoundingClientRect();
    if (mark && (mark.left < edge.left || mark.left > edge.right - 40)) {
      this.box.scrollLeft += mark.left - edge.left - edge.width / 2;
    }
  }
}

/**
 * @param {string} tag
 * @param {string} style
 * @param {string} text
 */
function make(tag, style, text) {
  return Object.assign(document.createElement(tag), { className: style, textContent: text });
}

/**
 * @param {Extent} extent
 * @param {number} offset
 */
function holds(extent, offset) {
  return extent.start <= offset && offset < extent.end;
}

/**
 * @param {string} text
 * @returns {Row[]}
 */
function rowsOf(text) {
  let next = 0;
  return text
    .replace(/\n$/, "")
    .split("\n")
    .map((line, index) => {
      const start = next;
      next += line.length + 1;
      return { text: line, start, label: String(index + 1), style: "" };
    });
}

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
  for (let at = 0; view.followed && at < marks.length; at += 4) {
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
  for (let at = 0; at < marks.length; at += 4) {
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
  view.marks = Array.from({ length: numbers.length / 4 }, (_, at) => {
    const [start, end, from, to] = numbers.slice(4 * at, 4 * at + 4);
    return { start, end, from, to };
  });
  programPane.rows = view.showsDiff ? diffRows(index) : rowsOf(effective(index)?.text ?? "");
  element("heading").textContent = `After ${stage.name}, in ${stage.language}`;
  element("about").textContent =
    stage.text === undefined ? "This pass changed nothing." : stage.about;
  refresh();
}

function refresh() {
  const lit = descendants(effective(view.stage));
  sourcePane.light(view.followed ? [view.followed] : [], null);
  programPane.light(view.chosen ? [view.chosen, ...lit] : lit, view.chosen);
  const line = report.source.slice(0, view.followed?.start ?? 0).split("\n").length;
  element("status").textContent = view.followed
    ? `This form of line ${line} has become ${lit.length} ${lit.length === 1 ? "node" : "nodes"}.`
    : "Click a node on either side to follow it.";
  listPasses();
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
  /** @type {(tag: string, attributes: Record<string, string | number>) => Element} */
  const shape = (tag, attributes) => {
    const made = document.createElementNS(element("graph").namespaceURI, tag);
    Object.entries(attributes).forEach(([name, value]) => made.setAttribute(name, String(value)));
    return made;
  };
  const height = (/** @type {number} */ position) => (position + 0.5) * PASS_HEIGHT;
  const current = report.stages[view.stage]?.name;
  const arcs = report.edges.flatMap(([first, second, reason]) => {
    const [top, bottom] = [positions.get(first), positions.get(second)];
    if (top === undefined || bottom === undefined || top === bottom) return [];
    const bend = 50 - Math.min(62, 9 * (bottom - top));
    const path = `M50 ${height(top)} C${bend} ${height(top)} ${bend} ${height(bottom)} 50 ${height(bottom)}`;
    const arc = shape("path", { d: path, class: [first, second].includes(current) ? "near" : "" });
    arc.append(Object.assign(shape("title", {}), { textContent: reason }));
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
  const { rows, box } = programPane;
  const starts = (/** @type {number} */ at) => rows[at].style && !rows[at - 1]?.style;
  const below = rows.findIndex((_, at) => at > box.scrollTop / LINE_HEIGHT + 3 && starts(at));
  box.scrollTop = ((below < 0 ? rows.findIndex((row) => row.style) : below) - 2) * LINE_HEIGHT;
}

function toggleDiff() {
  view.showsDiff = !view.showsDiff;
  element("toggle-diff").ariaPressed = String(view.showsDiff);
  show(view.stage);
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
  const scrollsSource = event.key.startsWith("Arrow") && event.target === sourcePane.box;
  if (
    event.ctrlKey ||
    event.metaKey ||
    event.altKey ||
    scrollsSource ||
    !Object.hasOwn(KEYS, event.key)
  )
    return;
  event.preventDefault();
  KEYS[event.key]();
});
element("toggle-diff").addEventListener("click", toggleDiff);
element("toggle-fold").addEventListener("click", toggleFold);
element("toggle-theme").addEventListener("click", toggleTheme);

document.title = element("title").textContent = `${report.file} through ${report.pipeline}`;
element("failure").textContent = report.failure;
element("failure").hidden = !report.failure;
sourcePane.rows = rowsOf(report.source);
sourcePane.draw();
show(Math.min(1, report.stages.length - 1));
