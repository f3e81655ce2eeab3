// @ts-check

/**
 * @typedef {{ programs: string[], ratio: number | null }} Share
 * @typedef {{ metric: string, best: string[], searched: Share, held_back: Share,
 *   tries: { order: string[], ratio: number | null }[],
 *   contributions: { pass: string, ratio_without: number | null }[], passes: string[],
 *   enables: { first: string, second: string, programs: number }[], commutes: string[][],
 *   findings: string[] }} Exploration
 */

const PLOT = { width: 720, height: 300, left: 56, bottom: 24 };
const BAR = { height: 22, left: 160, longest: 300 };

/** @type {Exploration} */
const found = JSON.parse(element("data").textContent ?? "");

/** @param {number | null} ratio */
const times = (ratio) => (ratio === null ? "-" : `${ratio.toFixed(3)}x`);

function plotTries() {
  const ratios = found.tries.flatMap((it) => it.ratio ?? []).sort((a, b) => a - b);
  // A few very bad tries would flatten the rest, so they stay at the top edge.
  const high = Math.max(1, ratios[Math.floor(0.9 * (ratios.length - 1))]) + 0.005;
  const low = ratios[0] - 0.005;
  const x = (/** @type {number} */ at) =>
    PLOT.left + ((PLOT.width - PLOT.left - 10) * at) / Math.max(1, found.tries.length - 1);
  const y = (/** @type {number} */ ratio) =>
    10 + ((PLOT.height - PLOT.bottom - 10) * (high - Math.min(ratio, high))) / (high - low);
  const grid = [0, 1, 2, 3, 4].flatMap((step) => {
    const ratio = low + ((high - low) * step) / 4;
    const at = Math.round(((found.tries.length - 1) * step) / 4);
    return [
      shape("path", { d: `M${PLOT.left} ${y(ratio)} H${PLOT.width}`, class: "grid" }),
      shape("text", { x: PLOT.left - 6, y: y(ratio) + 4, class: "end" }, times(ratio)),
      shape("text", { x: x(at), y: PLOT.height - 6, class: "middle" }, String(at)),
    ];
  });
  let [best, line] = [1, `M${x(0)} ${y(1)}`];
  const dots = found.tries.map(({ order, ratio }, at) => {
    best = Math.min(best, ratio ?? best);
    line += ` H${x(at)} V${y(best)}`;
    const style = ratio === null ? "wrong" : "";
    const dot = shape("circle", { cx: x(at), cy: y(ratio ?? high), r: 3, class: style });
    dot.append(shape("title", {}, `${times(ratio)}: ${order.join(", ")}`));
    return dot;
  });
  element("tries").setAttribute("viewBox", `0 0 ${PLOT.width} ${PLOT.height}`);
  element("tries").append(...grid, ...dots, shape("path", { d: line, class: "best" }));
}

function plotContributions() {
  const most = Math.max(0.001, ...found.contributions.map((it) => (it.ratio_without ?? 1) - 1));
  const bars = found.contributions.flatMap(({ pass, ratio_without: ratio }, at) => {
    const [y, width] = [at * BAR.height, (BAR.longest * Math.max(0, (ratio ?? 1) - 1)) / most];
    return [
      shape("text", { x: BAR.left - 6, y: y + 15, class: "end" }, pass),
      shape("rect", { x: BAR.left, y: y + 3, width, height: BAR.height - 6 }),
      shape("text", { x: BAR.left + width + 6, y: y + 15 }, times(ratio)),
    ];
  });
  const height = found.contributions.length * BAR.height;
  element("contributions").setAttribute("viewBox", `0 0 ${PLOT.width} ${height}`);
  element("contributions").append(...bars);
}

function listPairs() {
  /** @type {(first: string, second: string) => HTMLElement} */
  const cell = (first, second) => {
    const enabling = found.enables.find((it) => it.first === first && it.second === second);
    const commute =
      first !== second && found.commutes.some((it) => it.includes(first) && it.includes(second));
    return make(
      "td",
      enabling ? "enables" : "",
      String(enabling?.programs ?? (commute ? "=" : "")),
    );
  };
  const row = (/** @type {HTMLElement[]} */ cells) => {
    const made = make("tr", "", "");
    made.append(...cells);
    return made;
  };
  element("pairs").append(
    row([make("td", "", ""), ...found.passes.map((it) => make("th", "upright", it))]),
    ...found.passes.map((first) =>
      row([make("th", "", first), ...found.passes.map((it) => cell(first, it))]),
    ),
  );
}

const { searched, held_back: heldBack } = found;
document.title = element("title").textContent =
  `${found.metric}: ${times(searched.ratio)} on ${searched.programs.length} searched` +
  (heldBack.ratio ? `, ${times(heldBack.ratio)} on ${heldBack.programs.length} held back` : "");
element("failure").textContent = found.findings.join("\n");
element("failure").hidden = !found.findings.length;
element("best").append(...found.best.map((it) => make("li", "", it)));
plotTries();
plotContributions();
listPairs();
