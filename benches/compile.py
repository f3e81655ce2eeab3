#!/usr/bin/env python3
"""Measures start-up and compile time, each as a ratio taken in this run."""

import argparse
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable
from pathlib import Path

from run import ROOT, Run, measure

# A pass that takes less than this on the larger program is too quick for its ratio to mean much.
NOISE_MS = 5.0
NOISE_INSTRUCTIONS = 2_000_000


def procedure(index: int) -> str:
    return (
        f"(lambda (x items) (cond ((null? items) (+ x {index})) "
        f"((< x 0) (f{index // 2} (- x) items)) (else (f{index // 3} (* x 2) (cdr items)))))"
    )


def letrec(size: int) -> str:
    bindings = "\n".join(f"(f{index} {procedure(index)})" for index in range(size))
    names = " ".join(f"f{index}" for index in range(size))
    return f"(letrec ({bindings})\n(vector {names}))"


def joined(size: int, line: Callable[[int], str]) -> str:
    return "\n".join(map(line, range(size)))


SHAPES: dict[str, Callable[[int], str]] = {
    "definitions": lambda n: joined(n, lambda i: f"(define f{i} {procedure(i)})"),
    "body length": lambda n: f"(lambda (f x)\n{joined(n, lambda i: f'(f (+ x {i}) (car x))')})",
    "nesting": lambda n: (
        "(lambda (f x)\n"
        + joined(n, lambda i: f"(let ((x (f x {i}))) (if (pair? x) (car x)")
        + f" x{'))' * n})"
    ),
    "live variables": lambda n: (
        f"(lambda (f) (let* ({joined(n, lambda i: f'(v{i} (f {i}))')})\n"
        + joined(n, lambda i: f"(f v{i})")
        + "))"
    ),
    "clauses": lambda n: f"(lambda (f x) (cond {joined(n, lambda i: f'((= x {i}) (f {i}))')}))",
}


def best(command: list[str], scratch: Path, runs: int) -> Run:
    results = [measure(command, Path(os.devnull), scratch) for _ in range(runs)]
    if results[0].output is None:
        raise SystemExit(f"failed: {' '.join(command)}")
    return min(results, key=lambda run: run.seconds)


def pass_times(binary: str, program: Path) -> dict[str, tuple[float, float]]:
    """For each pass and for `total`, the least milliseconds of work and of validation."""
    times: dict[str, tuple[float, float]] = {}
    for _ in range(7):
        command = [binary, "--time-passes", str(program)]
        report = subprocess.run(command, capture_output=True, text=True, check=True).stderr
        for name, work, validation, *_rest in map(str.split, report.splitlines()[1:]):
            new = (float(work), float(validation))
            times[name] = min(times.get(name, new), new, key=sum)
    return times


def start_up(binary: str, scratch: Path) -> None:
    line = scratch / "line.scm"
    line.write_text("(display (+ 1 2))\n")
    own = best([binary, str(line)], scratch, 40).seconds
    print(f"one line: {own * 1e3:.1f} ms")
    if shutil.which("guile"):
        guile = best(["guile", "--no-auto-compile", str(line)], scratch, 40).seconds
        print(f"  {own / guile:.2f} of Guile's {guile * 1e3:.1f} ms")
    sources = sorted((ROOT / "examples" / "programs").glob("[demq]*.scm"))
    program = scratch / "program.scm"
    program.write_text("".join(source.read_text() for source in sources))
    edited = ROOT / "examples" / "passes" / "double-to-add.yaml"
    look = best([binary, "--with", str(edited), "--until", "hoist", str(program)], scratch, 40)
    lines = len(program.read_text().splitlines())
    print(f"a YAML pass and --until on {lines} lines: {look.seconds / own:.2f} of one line")


def large_letrec(binary: str, scratch: Path) -> None:
    program = scratch / "letrec.scm"
    program.write_text(letrec(5000))
    own = best([binary, str(program)], scratch, 7).seconds
    print(f"a letrec of 5,000 procedures, {program.stat().st_size // 1000} KB: {own:.3f} s")
    work, validation = pass_times(binary, program)["total"]
    print(f"  validation is {validation / (work + validation):.0%} of the passes' time")
    if shutil.which("chezscheme"):
        script = scratch / "compile.ss"
        script.write_text(f'(compile (call-with-input-file "{program}" read))')
        chez = best(["chezscheme", "--script", str(script)], scratch, 3).seconds
        print(f"  {own / chez:.2f} of Chez's {chez:.2f} s")


def scaling(binary: str, scratch: Path, size: int) -> None:
    print(f"from {size} to {10 * size}:")
    for name, shape in SHAPES.items():
        programs = [scratch / "small.scm", scratch / "large.scm"]
        programs[0].write_text(shape(size))
        programs[1].write_text(shape(10 * size))
        small, large = (pass_times(binary, program) for program in programs)
        ratios = {it: sum(large[it]) / sum(small[it]) for it in large if sum(large[it]) > NOISE_MS}
        worst = max(ratios, key=lambda it: ratios[it])
        peaks = [best([binary, str(program)], scratch, 1).megabytes for program in programs]
        print(
            f"  {name:<15} time {ratios['total']:.1f}x, worst pass {ratios[worst]:.1f}x ({worst}),"
            f" memory {peaks[1] / peaks[0]:.1f}x,"
            f" validation {large['total'][1] / sum(large['total']):.0%}"
        )


def against(binary: str, other: str, scratch: Path, size: int) -> None:
    """The two take turns, so that a slow spell of the machine hits both."""
    texts = {"one line": "(display (+ 1 2))", "letrec": letrec(5000)}
    texts |= {name: shape(10 * size) for name, shape in SHAPES.items()}
    program = scratch / "against.scm"
    for name, text in texts.items():
        program.write_text(text)
        rounds = [
            [best([it, str(program)], scratch, 1).seconds for it in (binary, other)]
            for _ in range(100 if name == "one line" else 7)
        ]
        own, theirs = (min(times) for times in zip(*rounds, strict=True))
        print(f"{name:<15} {own / theirs:.2f} of the other's {theirs:.3f} s")


def pass_instructions(binary: str, scratch: Path, text: str, flags: list[str]) -> list[int]:
    """What callgrind counts for each pass, with its validation, and last for all that follows."""
    (scratch / "counted.scm").write_text(text)
    with tempfile.TemporaryDirectory() as dumps:
        tool = ["valgrind", "--tool=callgrind", f"--callgrind-out-file={dumps}/count"]
        tool.append("--dump-after=nanodrive::driver::compiler::Workspace::perform")
        command = [*tool, binary, *flags, str(scratch / "counted.scm")]
        subprocess.run(command, capture_output=True, check=True)
        files = sorted(Path(dumps).glob("count.*"), key=lambda file: int(file.suffix[1:]))
        files.append(Path(dumps) / "count")
        return [int(file.read_text().rsplit("totals:", 1)[1]) for file in files]


def counted_scaling(binary: str, scratch: Path, size: int) -> None:
    print(f"from {size} to {10 * size}, in machine instructions beyond those of an empty program:")
    fixed = pass_instructions(binary, scratch, "0", [])[:-1]
    for name, shape in SHAPES.items():
        texts = shape(size), shape(10 * size)
        small, large = (pass_instructions(binary, scratch, text, [])[:-1] for text in texts)
        steps = [(b - base, a - base) for a, b, base in zip(small, large, fixed, strict=True)]
        worst = max(b / a for b, a in steps if b > NOISE_INSTRUCTIONS)
        total = sum(b for b, _ in steps) / sum(a for _, a in steps)
        print(f"  {name:<15} {total:.1f}x, worst pass {worst:.1f}x")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", default=str(ROOT / "target" / "release" / "nanodrive"))
    parser.add_argument("--size", type=int, default=2000, help="of the smaller programs")
    parser.add_argument("--callgrind", action="store_true", help="count the scaling instead")
    parser.add_argument("--against", metavar="BINARY", help="compare with another build instead")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        if options.against:
            against(options.binary, options.against, Path(scratch), options.size)
            return
        if options.callgrind:
            counted_scaling(options.binary, Path(scratch), options.size)
            return
        start_up(options.binary, Path(scratch))
        large_letrec(options.binary, Path(scratch))
        scaling(options.binary, Path(scratch), options.size)


if __name__ == "__main__":
    main()
