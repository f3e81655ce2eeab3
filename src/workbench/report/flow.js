// Draws the blocks of one function as a control-flow graph, from the top down.
// @ts-check

/**
 * @typedef {{ text: string, origin: number[] | null, clause: number }} Instruction
 * @typedef {{ title: string, label: string, code: Instruction[], next: string[], note: string }} Block
 */

const EDGE_GAP = 7;

/**
 * Each block goes below all that lead to it, except by the way back of a loop.
 * @param {Block[]} blocks
 */
function layersOf(blocks) {
  const byLabel = new Map(blocks.map((it) => [it.label, it]));
  const next = (/** @type {Block} */ block) => block.next.flatMap((it) => byLabel.get(it) ?? []);
  /** @type {Block[]} */
  const postorder = [];
  const seen = new Set();
  for (const root of blocks) {
    const path = seen.has(root) ? [] : [root];
    seen.add(root);
    while (path.length) {
      const other = next(path[path.length - 1]).findLast((it) => !seen.has(it));
      seen.add(other);
      if (other) path.push(other);
      else postorder.push(...path.splice(-1));
    }
  }
  /** @type {Map<Block, number>} */
  const depths = new Map();
  const done = new Set();
  /** @type {Block[][]} */
  const layers = [];
  for (const block of postorder.reverse()) {
    const depth = depths.get(block) ?? 0;
    done.add(block);
    (layers[depth] ??= []).push(block);
    for (const other of next(block).filter((it) => !done.has(it))) {
      depths.set(other, Math.max(depths.get(other) ?? 0, depth + 1));
    }
  }
  return layers;
}

/**
 * @param {HTMLElement} box
 * @param {Block[]} blocks
 * @param {(instruction: Instruction) => HTMLElement} drawLine
 */
function drawFlow(box, blocks, drawLine) {
  const [sheet, edges] = [make("div", "sheet", ""), shape("svg", {})];
  /** @type {Map<string, { code: HTMLElement, layer: HTMLElement }>} */
  const drawn = new Map();
  for (const row of layersOf(blocks)) {
    const layer = sheet.appendChild(make("div", "layer", ""));
    for (const block of row) {
      const [both, code] = [make("div", "annotated", ""), make("div", "block", "")];
      code.append(make("b", "", block.label), ...block.code.map(drawLine));
      both.append(code, make("div", "note", block.note));
      layer.append(both);
      drawn.set(block.label, { code, layer });
    }
  }
  sheet.append(edges);
  box.replaceChildren(sheet);
  const links = blocks.flatMap((block) =>
    [...new Set(block.next)].flatMap((label, position) => {
      const [from, to] = [drawn.get(block.label), drawn.get(label)];
      return from && to
        ? [{ from, to, position, isNear: from.layer.nextSibling === to.layer }]
        : [];
    }),
  );
  // An edge that does not go to the next layer gets a lane in the margin, so it crosses no block.
  const far = links.filter((it) => !it.isNear);
  const span = (/** @type {typeof links[0]} */ it) =>
    Math.abs(it.from.layer.offsetTop - it.to.layer.offsetTop);
  far.sort((a, b) => span(b) - span(a));
  sheet.style.paddingLeft = `${(far.length + 2) * EDGE_GAP}px`;
  for (const link of links) {
    const { from, to, position, isNear } = link;
    const [lane, isBack] = [
      (far.indexOf(link) + 1) * EDGE_GAP,
      to.layer.offsetTop <= from.layer.offsetTop,
    ];
    const [startX, endX] = [
      from.code.offsetLeft + 20 + 16 * position,
      to.code.offsetLeft + (isNear ? 20 : 44),
    ];
    const [below, top] = [from.layer.offsetTop + from.layer.offsetHeight, to.code.offsetTop];
    const route = isNear
      ? `V${below} C${startX} ${top - 8} ${endX} ${below + 8} ${endX} ${top - 6}`
      : `V${below + 6 + 4 * position} H${lane} V${top - 14} H${endX} V${top - 6}`;
    const style = isBack ? "back" : "";
    edges.append(
      shape("path", {
        d: `M${startX} ${from.code.offsetTop + from.code.offsetHeight} ${route}`,
        class: `edge ${style}`,
      }),
      shape("path", { d: `M${endX} ${top} l-4 -7 h8 z`, class: `arrow ${style}` }),
    );
  }
}
