#!/usr/bin/env python3
"""Measures the rule engine: beside nanopass under Chez, at start-up, and on larger programs.

The comparison needs Debian's chezscheme and r6rs-nanopass-dev, and the scaling needs valgrind.
"""

import argparse
import random
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from compile import best, pass_instructions
from run import ROOT

PASSES = ROOT / "benches" / "nanopass"
RESEARCH = sorted((ROOT / "examples" / "research").glob("*.yaml"))
NODES = 720_000
RUNS = 9


class Grower:
    """Writes `core` programs in which every form is common, and so is what each pass changes."""

    def __init__(self) -> None:
        self.random = random.Random(1)
        self.nodes = 0

    def expr(self, scope: list[str], depth: int) -> str:
        self.nodes += 1
        name, pick = f"v{self.nodes}", self.random.choice

        def sub(*bound: str) -> str:
            return self.expr([*scope, *bound], depth - 1)

        if depth <= 0:
            return pick([pick(scope), pick(scope), f"'{self.random.randrange(9)}"])
        forms: list[Callable[[], str]] = [
            lambda: f"(if {sub()} {sub()} {sub()})",
            lambda: f"(if (prim not {sub()}) {sub()} {sub()})",
            lambda: f"(let (({name} {sub()})) {sub(name)})",
            lambda: f"(let (({name} '1)) {sub(name)})",
            lambda: f"(prim + {sub()} {sub()})",
            lambda: f"(prim car {sub()})",
            lambda: f"(app {sub()} {sub()} {sub()})",
            lambda: f"(lambda ({name}) {sub(name)})",
            lambda: f"(begin (set! {pick(scope[:2])} {sub()}) {sub()})",
        ]
        return pick(forms)()

    def program(self) -> str:
        items = []
        while self.nodes < NODES:
            items.append(f"(lambda (a b) {self.expr(['a', 'b'], 8)})\n")
        return "".join(items)


def own_run(binary: str, name: str, program: Path) -> tuple[float, int]:
    """The pass's milliseconds without validation, and its nodes or the number that it counts."""
    flags = ["--from", "desugar", "--with", str(PASSES / f"{name}.yaml"), "--until", name]
    done = subprocess.run(
        [binary, *flags, "--time-passes", program], capture_output=True, text=True, check=True
    )
    _, milliseconds, _, nodes = done.stderr.splitlines()[1].split()
    return float(milliseconds), int(done.stdout[1:] if name == "collect" else nodes)


def beside_nanopass(binary: str, scratch: Path, levels: list[int]) -> None:
    program = scratch / "program.core"
    program.write_text(Grower().program())
    names = ["rewrite", "environment", "collect"]
    own = {name: min(own_run(binary, name, program) for _ in range(RUNS)) for name in names}
    for level in levels:
        chez = ["chezscheme", "--optimize-level", str(level), "--libdirs", "/usr/share/r6rs"]
        script = [*chez, "--program", str(PASSES / "passes.ss"), str(program)]
        report = subprocess.run(script, capture_output=True, text=True, check=True).stdout
        print(f"over nanopass at optimize-level {level}:")
        for name, milliseconds, result in map(str.split, report.splitlines()):
            time, own_result = own[name]
            if own_result != int(result):
                raise SystemExit(f"{name} gives {own_result} here and {result} in nanopass")
            theirs = float(milliseconds)
            print(f"  {name:<12} {time / theirs:.2f}  ({time:.1f} ms and {theirs:.1f} ms)")


def start_up(binary: str, scratch: Path) -> None:
    line = scratch / "line.scm"
    line.write_text("(display (+ 1 2))\n")
    alone = best([binary, str(line)], scratch, 60).seconds
    edited = ROOT / "examples" / "research" / "cps.yaml"
    with_pass = best([binary, "--with", str(edited), str(line)], scratch, 60).seconds
    print(f"loading and running cps.yaml: {with_pass / alone:.2f} of {alone * 1e3:.1f} ms")


def procedure(lines: int) -> str:
    """One procedure, with something for each of the passes on every few lines."""
    kinds: list[Callable[[int], str]] = [
        lambda i: f"(define v{i} (+ (car x) (* (car x) {i})))",
        lambda i: f"(define v{i} (if (pair? x) (if (null? x) 0 (f v{i - 1})) (g x)))",
        lambda i: f"(define (v{i} y) (if (< y {i}) (v{i} (+ y v{i - 1})) (cdr x)))",
        lambda i: f"(define v{i} (let ((k {i})) (f (+ k 1) (v{i - 1} v{i - 2}) (lambda () x))))",
    ]
    body = "\n".join(kinds[i % len(kinds)](i) for i in range(lines))
    return f"(define (g x) x)\n(define (long f x)\n{body}\nv{lines - 1})"


def scaling(binary: str, scratch: Path, lines: int) -> None:
    print(f"from {lines} lines to {10 * lines}, in instructions, with validation and printing:")
    for file in RESEARCH:
        flags = ["--with", str(file), "--until", file.stem]
        counts = [
            pass_instructions(binary, scratch, text, flags)
            for text in ("0", procedure(lines), procedure(10 * lines))
        ]
        # Where the stack is extended, callgrind loses track of where the pass ends.
        fixed, small, large = (sum(each[len(counts[0]) - 2 :]) for each in counts)
        print(f"  {file.stem:<17} {(large - fixed) / (small - fixed):.1f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default=str(ROOT / "target" / "release" / "nanodrive"))
    parser.add_argument("--callgrind", action="store_true", help="count the scaling instead")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.callgrind:
            scaling(options.binary, Path(scratch), 2000)
            return
        start_up(options.binary, Path(scratch))
        beside_nanopass(options.binary, Path(scratch), [2, 3])


if __name__ == "__main__":
    main()
