import assert from "node:assert/strict";
import { spawn, spawnSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { after, test } from "node:test";
import { pathToFileURL } from "node:url";
import { chromium } from "playwright-core";

const LEDGER = "examples/programs/ledger.scm";
const folder = mkdtempSync(join(tmpdir(), "report-"));
const browser = await chromium.launch({ executablePath: process.env.CHROMIUM });
const complaints = [];

after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
  assert.deepEqual(complaints, []);
});

async function open(flags, { status = 0, colorScheme = "light" } = {}) {
  const file = join(folder, "page.html");
  assert.equal(spawnSync(process.env.NANODRIVE, ["report", ...flags, "-o", file]).status, status);
  return visit(file, colorScheme);
}

async function visit(file, colorScheme) {
  const viewport = { width: 1600, height: 640 };
  const page = await browser.newPage({ viewport, colorScheme, offline: true });
  page.on("pageerror", (error) => complaints.push(error.message));
  page.on("request", (it) => it.url().startsWith("file:") || complaints.push(it.url()));
  await page.goto(pathToFileURL(file).href);
  return page;
}

function program(text) {
  writeFileSync(join(folder, "program.scm"), text);
  return join(folder, "program.scm");
}

async function clickOn(page, pane, text) {
  const line = page.locator(`${pane} .line`, { hasText: text }).first();
  const { x, y } = await line.evaluate((element, text) => {
    const [range, start] = [document.createRange(), element.textContent.indexOf(text)];
    let [piece, offset] = [element.firstChild, start + 1];
    for (; offset >= piece.textContent.length; piece = piece.nextSibling)
      offset -= piece.textContent.length;
    range.setStart(piece.firstChild, offset);
    return range.getBoundingClientRect().toJSON();
  }, text);
  await page.mouse.click(x + 1, y + 6);
}

const lit = async (page, pane) => (await page.locator(`${pane} mark`).allTextContents()).join("");
const pass = (page, name) => page.locator("#passes button", { hasText: new RegExp(`^${name}`) });

async function photograph(page, name) {
  if (process.env.SCREENSHOTS) await page.screenshot({ path: join(process.env.SCREENSHOTS, name) });
}

test("a node lights up its source, and what later passes make of it", async () => {
  const page = await open([LEDGER]);
  await pass(page, "recognise-primitives").click();
  await clickOn(page, "#program", "(prim + balance amount)");
  assert.equal(await lit(page, "#source"), "(+ balance amount)");
  await pass(page, "hoist").click();
  // `inline` has made a second copy.
  const sum = "(prim + (prim %unbox (var env 0)) (var loc 0))";
  assert.equal(await lit(page, "#program"), sum + sum);
  await photograph(page, "report.png");
});

test("a click in the source finds its node, after wide characters too", async () => {
  const page = await open([program('(display "日本😀") (display (cons 1 2))')]);
  await clickOn(page, "#source", "(cons");
  await pass(page, "recognise-primitives").click();
  assert.equal(await lit(page, "#program"), "(prim cons '1 '2)");
  assert.equal(await lit(page, "#source"), "(cons 1 2)");
});

test("the keyboard reaches passes, nodes, diffs and folded passes", async () => {
  const page = await open([LEDGER], { colorScheme: "dark" });
  await page.keyboard.press("j");
  assert.equal(await page.textContent("#heading"), "After recognise-primitives, in surface");
  await page.keyboard.press("ArrowRight");
  assert.match(await lit(page, "#source"), /^\(define \(make-account/);
  await page.keyboard.press("Escape");
  assert.equal(await lit(page, "#source"), "");
  await page.keyboard.press("d");
  assert.match(await page.locator(".removed").first().textContent(), /app \+/);
  assert.match(await page.locator(".added").first().textContent(), /prim \+/);
  await photograph(page, "dark.png");
  assert.equal(await pass(page, "lower-case").count(), 0);
  await page.keyboard.press("u");
  assert.match(await pass(page, "lower-case").textContent(), /\d+ nodes[\d.]+ ms$/);
  assert.ok((await page.locator("#graph path").count()) > 20);
});

test("the colours follow the system, and a key", async () => {
  const page = await open([LEDGER], { colorScheme: "dark" });
  const paper = () => page.evaluate(() => getComputedStyle(document.body).backgroundColor);
  assert.equal(await paper(), "rgb(22, 24, 29)");
  await page.keyboard.press("t");
  assert.equal(await paper(), "rgb(255, 255, 255)");
});

test("program text stays text", async () => {
  const markup = "</script><img src=x onerror=alert(1)><!-- /* data */ /* script */";
  const page = await open([program(`(display "${markup}")`)]);
  assert.ok((await page.textContent("#source")).includes(markup));
  assert.ok((await page.textContent("#program")).includes(markup));
  assert.equal(await page.locator("img").count(), 0);
});

test("only the lines in view of a large program are drawn", async () => {
  const line = (_, n) => `(define (f${n} x) (if (pair? x) (f${n} (cdr x)) ${n}))\n`;
  const page = await open([program(Array.from({ length: 5000 }, line).join(""))]);
  await pass(page, "flatten").click();
  await page.locator("#source").evaluate((pane) => pane.scrollTo(0, pane.scrollHeight));
  await page.getByText("(define (f4999 x)").waitFor();
  await clickOn(page, "#source", "(cdr x)) 4999");
  assert.equal(await lit(page, "#source"), "(cdr x)");
  assert.ok((await page.locator(".line").count()) < 200);
});

test("a pass that fails is shown, with the passes before it", async () => {
  const page = await open(["--with", "examples/passes/drop-binding.yaml", LEDGER], { status: 3 });
  assert.match(await page.textContent("#failure"), /pass `drop-binding` left `total` unbound/);
  assert.equal(await pass(page, "expand").count(), 1);
  await photograph(page, "failure.png");
});

test("a click shows the clause that built a node, through later passes", async () => {
  const page = await open([program("(define (f x y) (when (pair? x) (display y)))")]);
  await pass(page, "recognise-primitives").click();
  await clickOn(page, "#program", "(prim pair?");
  assert.match(
    await page.textContent("#clause-heading"),
    /^Built by recognise-primitives, at .*recognise-primitives.yaml:\d+$/,
  );
  assert.match(await lit(page, "#clause"), /=> *\(prim /);
  await page
    .locator("#passes button", { hasText: /^lower-/ })
    .last()
    .click();
  await clickOn(page, "#program", "(prim pair?");
  assert.match(await page.textContent("#clause-heading"), /^Built by recognise-primitives/);
});

test("code has colours, and fits its pane", async () => {
  const page = await open([LEDGER]);
  for (const pane of ["#source", "#program"]) {
    assert.ok(await page.locator(pane).evaluate((it) => it.scrollWidth <= it.clientWidth), pane);
  }
  assert.equal(await page.locator("#source .head").first().textContent(), "define");
  assert.ok((await page.locator("#source .constant").allTextContents()).includes("100"));
});

const GRAPHS = [
  { flags: [LEDGER], after: "flatten", note: /^in: .*\nout: r\d/ },
  {
    flags: ["--pipeline", "examples/bril/optimise.yaml", "examples/bril/samples/coprime.bril"],
    after: "form-blocks",
    note: /^in: .*\nout: \w/,
    colorScheme: "dark",
  },
  {
    flags: ["--pipeline", "examples/c/pipeline.yaml", "examples/c/samples/gcd.c"],
    after: "select-instructions",
    note: /^in: .*\nout: [\w%]/,
  },
];
for (const { flags, after, note, colorScheme } of GRAPHS) {
  test(`the blocks after ${after} are a graph, with what is live`, async () => {
    const page = await open(flags, { colorScheme });
    await pass(page, after).click();
    await page.keyboard.press("g");
    for (let index = 1; (await page.locator(".edge").count()) < 2; index++) {
      await page.selectOption("#titles", { index }, { timeout: 1000 });
    }
    assert.ok((await page.locator(".note").allTextContents()).some((it) => note.test(it)));
    await page.locator(".block div").first().click();
    assert.notEqual(await lit(page, "#source"), "");
    await photograph(page, `graph-${after}.png`);
  });
}

test("a watched page follows its files, and keeps its place through an error", async (context) => {
  const [file, own] = [join(folder, "live page.html"), join(folder, "own.yaml")];
  const write = (rule) => writeFileSync(own, `name: own\nfrom: surface\nrules: |\n  ${rule}\n`);
  write("(quote 41) => (quote 42)");
  const lines = Array.from({ length: 200 }, (_, n) => `(display ${n})\n`).join("");
  const watcher = spawn(process.env.NANODRIVE, [
    "report",
    program(lines),
    "--with",
    own,
    "--watch",
    "-o",
    file,
  ]);
  context.after(() => watcher.kill());
  await once(watcher.stderr, "data");
  const page = await visit(file, "light");
  await pass(page, "own").click();
  await page.locator("#program").evaluate((pane) => pane.scrollTo(0, 600));
  write("(quote 41) => (quot 42)");
  await page.locator("#failure", { hasText: "own.yaml:4" }).waitFor();
  write("(quote 41) => (quote 4343)");
  await page.locator("#program .line", { hasText: "4343" }).waitFor();
  assert.match(await page.textContent("#heading"), /^After own/);
  assert.equal(await page.locator("#program").evaluate((pane) => pane.scrollTop), 600);
  assert.ok(await page.locator("#failure").isHidden());
  program(lines.replace("(display 41)", "(display 515151)"));
  await page.locator("#program .line", { hasText: "515151" }).waitFor({ state: "attached" });
});

test("a search is plotted", async () => {
  const file = join(folder, "search.html");
  const flags = ["--pipeline", "examples/bril/optimise.yaml", "--tries", "30", "--page", file];
  assert.equal(
    spawnSync(process.env.NANODRIVE, ["explore", "examples/bril/samples/coprime.bril", ...flags])
      .status,
    0,
  );
  for (const colorScheme of ["light", "dark"]) {
    const page = await visit(file, colorScheme);
    assert.equal(await page.locator("#tries circle").count(), 31);
    assert.ok((await page.locator("#pairs .enables").count()) > 0);
    await page.setViewportSize({ width: 1600, height: 1100 });
    await photograph(page, `search-${colorScheme}.png`);
  }
});
