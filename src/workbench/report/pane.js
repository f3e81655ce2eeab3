// A pane of code, in colours, with long lines wrapped.
// @ts-check

/**
 * @typedef {{ start: number, end: number }} Extent
 * @typedef {{ text: string, start: number, label: string, style: string }} Row
 * @typedef {Extent & { row: Row, indent: number }} Line The part of a row that fits the pane.
 */

const LINE_HEIGHT = 18;
const GUTTER_COLUMNS = 8;
const FEWEST_COLUMNS = 20;

// It knows no language. A `;` starts a comment only where no statement could have ended.
const TOKENS = new RegExp(
  [
    /(?<comment>(?<=^|\s)(?:;+ |\/\/|# ).*|\/\*.*?\*\/)/,
    /(?<constant>"(?:[^"\\]|\\.)*"|#\\.\w*|(?<=^|[\s([{,=])'?(?:-?\d[\d.]*|#[tf]|true|false)\b)/,
    /(?<variable>(?<![\w-])\?[\w-]+)/,
    /(?<head>(?<=(?<!\w)[({])[^\s(){}"'?,;]+|[A-Za-z_]\w*(?=\()|=>|\b(?:if|else|for|while|do|return|where|when)(?![\w-]))/,
  ]
    .map((it) => it.source)
    .join("|"),
  "g",
);

/** @param {string} text */
function tokensOf(text) {
  return [...text.matchAll(TOKENS)].map((match) => ({
    start: match.index,
    end: match.index + match[0].length,
    style: Object.entries(match.groups ?? {}).find(([, it]) => it)?.[0] ?? "",
  }));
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
 * Breaks at a blank if there is one, and indents what follows.
 * @param {Row} row
 * @param {number} columns
 */
function wrap(row, columns) {
  const { text } = row;
  const hanging = Math.min(text.length - text.trimStart().length + 4, Math.floor(columns / 2));
  /** @type {Line[]} */
  const lines = [];
  for (let start = 0; start < text.length || !lines.length;) {
    const indent = start ? hanging : 0;
    let [end, width, blank] = [start, indent, 0];
    for (const character of text.slice(start, start + 2 * columns)) {
      width += character === "\t" ? 4 : character >= "\u1100" ? 2 : 1;
      if (width > columns) break;
      end += character.length;
      if (character === " " && width > hanging + columns / 4) blank = end;
    }
    if (end < text.length && blank) end = blank;
    lines.push({ row, start, end, indent });
    start = end;
  }
  return lines;
}

/** Makes elements only for the lines in view. */
class Pane {
  /**
   * @param {HTMLElement} box
   * @param {(offset: number) => void} onPick
   */
  constructor(box, onPick) {
    this.box = box;
    /** @type {Row[]} */
    this.rows = [];
    /** @type {Line[]} */
    this.lines = [];
    this.columns = 0;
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

  /** @param {Row[]} rows */
  fill(rows) {
    [this.rows, this.columns] = [rows, 0];
    this.draw();
  }

  draw() {
    const room = Math.floor(this.box.clientWidth / characterWidth()) - GUTTER_COLUMNS;
    const columns = Math.max(FEWEST_COLUMNS, room);
    if (columns !== this.columns) this.lines = this.rows.flatMap((row) => wrap(row, columns));
    this.columns = columns;
    const first = Math.max(0, Math.floor(this.box.scrollTop / LINE_HEIGHT) - 10);
    const visible = this.lines.slice(first, first + this.box.clientHeight / LINE_HEIGHT + 20);
    const spacer = make("div", "", "");
    spacer.style.height = `${this.lines.length * LINE_HEIGHT}px`;
    this.box.replaceChildren(spacer, ...visible.map((it, index) => this.line(it, first + index)));
  }

  /**
   * @param {Line} part
   * @param {number} index
   */
  line({ row, start, end, indent }, index) {
    const line = make("div", `line ${row.style}`, "");
    line.style.top = `${index * LINE_HEIGHT}px`;
    line.style.setProperty("--indent", `${indent}ch`);
    line.dataset.number = start ? "" : row.label;
    const within = (/** @type {Extent} */ it) => ({
      start: it.start - row.start,
      end: it.end - row.start,
    });
    const meets = (/** @type {Extent} */ it) => it.start < end && it.end > start;
    const lit = row.start < 0 ? [] : this.lit.map(within).filter(meets);
    const tokens = tokensOf(row.text).filter(meets);
    const inner = [...lit, ...tokens]
      .flatMap((it) => [it.start, it.end])
      .filter((it) => it > start && it < end);
    const cuts = [...new Set([start, ...inner, end])].sort((a, b) => a - b);
    for (let piece = 1; piece < cuts.length; piece++) {
      const at = cuts[piece - 1];
      const tag = lit.some((it) => holds(it, at)) ? "mark" : "span";
      const span = make(
        tag,
        tokens.find((it) => holds(it, at))?.style ?? "",
        row.text.slice(at, cuts[piece]),
      );
      if (row.start >= 0) {
        span.classList.toggle("chosen", !!this.chosen && holds(within(this.chosen), at));
        span.dataset.start = String(row.start + at);
      }
      line.append(span);
    }
    return line;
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
    const index = this.lines.findLastIndex(
      (it) => focus && it.row.start >= 0 && it.row.start + it.start <= focus.start,
    );
    const top = index * LINE_HEIGHT - this.box.scrollTop;
    if (index >= 0 && (top < 0 || top > this.box.clientHeight - 2 * LINE_HEIGHT)) {
      this.box.scrollTop += top - this.box.clientHeight / 3;
    }
    this.draw();
  }
}

function characterWidth() {
  return element("ruler").getBoundingClientRect().width / 100;
}
