#!/usr/bin/env python3
"""Counts what each optimisation buys, on a folder of Scheme programs laid out as for run.py.

Each figure is a geometric mean of the count without the pass over the count under `default`.
"""

import argparse
import json
import os
import subprocess
from pathlib import Path
from statistics import geometric_mean
from tempfile import TemporaryDirectory

from run import ROOT

FIGURES = ["instructions", "closures", "bytes_allocated", "code_bytes"]


def passes(binary: str, pipeline: str) -> list[str]:
    plan = subprocess.check_output([binary, "plan", "--pipeline", pipeline], text=True)
    return [line.split()[0] for line in plan.splitlines()]


def counts(binary: str, program: Path, pipelines: list[str]) -> list[dict[str, int]]:
    source = program.with_suffix(".input")
    command = [binary, "compare", str(program), "--format", "json"]
    with open(source if source.exists() else os.devnull, "rb") as stdin:
        report = subprocess.check_output(
            [*command, "--pipelines", ",".join(pipelines)], stdin=stdin
        )
    # One more, so that a program which makes no closure at all still has a ratio.
    return [{figure: run[figure] + 1 for figure in FIGURES} for run in json.loads(report)["runs"]]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "benches" / "programs")
    parser.add_argument("--binary", default=str(ROOT / "target" / "release" / "nanodrive"))
    options = parser.parse_args()
    needed = passes(options.binary, "plain")
    optional = [name for name in passes(options.binary, "default") if name not in needed]
    with TemporaryDirectory() as scratch:
        files = [Path(scratch) / f"no-{name}.yaml" for name in optional]
        for name, file in zip(optional, files, strict=True):
            file.write_text(f"name: no-{name}\nextends: default\nwithout: [{name}]\n")
        pipelines = ["default", *map(str, files), "plain"]
        programs = sorted(options.folder.glob("*.scm"))
        table = [counts(options.binary, program, pipelines) for program in programs]
    print(f"{'without':<17}", *(f"{figure:>16}" for figure in FIGURES))
    for column, name in enumerate([*optional, "all of them"], start=1):
        means = [geometric_mean(row[column][it] / row[0][it] for row in table) for it in FIGURES]
        print(f"{name:<17}", *(f"{mean:16.2f}" for mean in means))


if __name__ == "__main__":
    main()
