#!/usr/bin/env python3
"""Times Scheme programs under nanodrive and whichever peers are installed, and prints the ratios.

Each NAME.scm in the folder is run with NAME.input as its standard input, if there is one. Its
output has to be NAME.out if there is one, and otherwise the same as nanodrive's. A peer that needs
a prelude gets its own copy of a program as NAME.guile or NAME.chez.

Times are for the whole process, the best of several runs. nanodrive's include compiling; Guile's
programs are compiled beforehand at -O3, and start with the 100 MB heap that r7rs-benchmarks gives
them. A run is given up after PATIENCE_SECONDS, 120 unless the environment sets it. Peak
memory below that of Python itself shows as Python's.
"""

import argparse
import math
import os
import shlex
import shutil
import subprocess
import sys
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
PATIENCE_SECONDS = float(os.environ.get("PATIENCE_SECONDS", "120"))


@dataclass
class Run:
    seconds: float
    megabytes: float
    output: bytes | None


def measure(command: list[str], stdin: Path, scratch: Path) -> Run:
    """The output is None if the command fails or takes too long."""
    with stdin.open("rb") as source, (scratch / "output").open("w+b") as sink:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdin=source, stdout=sink, stderr=subprocess.DEVNULL)
        watchdog = threading.Timer(PATIENCE_SECONDS, process.kill)
        watchdog.start()
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        watchdog.cancel()
        process.returncode = status
        sink.seek(0)
        return Run(seconds, usage.ru_maxrss / 1024, sink.read() if status == 0 else None)


def peer_commands(program: Path, peers: list[str], scratch: Path) -> dict[str, list[str]]:
    def source_for(peer: str) -> str:
        own = program.with_suffix("." + peer)
        return str(own if own.exists() else program)

    commands = {}
    if {"guile", "guile-no-jit"} & set(peers) and shutil.which("guild"):
        compiled = scratch / (program.stem + ".go")
        compile_it = ["guild", "compile", "-O3", "-o", str(compiled), source_for("guile")]
        subprocess.run(compile_it, capture_output=True, check=False)
        guile = ["env", "GC_INITIAL_HEAP_SIZE=100000000", "guile", "--no-auto-compile"]
        guile += ["-c", f'(load-compiled "{compiled}")']
        commands["guile"] = guile
        commands["guile-no-jit"] = ["env", "GUILE_JIT_THRESHOLD=-1", *guile]
    if shutil.which("chezscheme"):
        commands["chez"] = ["chezscheme", "--optimize-level", "2", "--script", source_for("chez")]
    return {peer: command for peer, command in commands.items() if peer in peers}


def best_runs(program: Path, options: argparse.Namespace, scratch: Path) -> dict[str, Run]:
    """Leaves out each contender whose output is wrong."""
    commands = {"nanodrive": [options.binary, str(program)]}
    for flags in options.variant:
        commands[flags] = [options.binary, *shlex.split(flags), str(program)]
    commands |= peer_commands(program, options.peers.split(","), scratch)
    stdin = program.with_suffix(".input")
    stdin = stdin if stdin.exists() else Path(os.devnull)
    rounds = [
        {name: measure(command, stdin, scratch) for name, command in commands.items()}
        for _ in range(options.runs)
    ]
    answer = program.with_suffix(".out")
    expected = answer.read_bytes() if answer.exists() else rounds[0]["nanodrive"].output

    def is_right(run: Run) -> bool:
        if run.output is None or not options.reject:
            return run.output is not None and run.output == expected
        return options.reject.encode() not in run.output

    return {
        name: min((runs[name] for runs in rounds), key=lambda run: run.seconds)
        for name in commands
        if all(is_right(runs[name]) for runs in rounds)
    }


def parse_options() -> argparse.Namespace:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("folder", nargs="?", type=Path, default=ROOT / "benches" / "programs")
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--peers", default="guile,guile-no-jit,chez")
    parser.add_argument("--binary", help="the nanodrive to time (default: build it)")
    parser.add_argument(
        "--variant",
        action="append",
        default=[],
        metavar="FLAGS",
        help="also time nanodrive with these flags, as in --variant='--without inline'",
    )
    parser.add_argument(
        "--reject",
        metavar="TEXT",
        help="for programs that check themselves: any output without this text is right",
    )
    return parser.parse_args()


def main() -> int:
    options = parse_options()
    if not options.binary:
        subprocess.run(["cargo", "build", "--release", "--quiet"], cwd=ROOT, check=True)
        options.binary = str(ROOT / "target" / "release" / "nanodrive")
    print("Each ratio is nanodrive's time over the other's; peak memory is in brackets.")
    ratios: dict[str, list[float]] = {}
    status = 0
    with tempfile.TemporaryDirectory() as scratch:
        for program in sorted(options.folder.glob("*.scm")):
            runs = best_runs(program, options, Path(scratch))
            own = runs.pop("nanodrive", None)
            if own is None:
                print(f"{program.stem:<12} WRONG OUTPUT")
                status = 1
                continue
            line = f"{program.stem:<12} {own.seconds:7.3f} s [{own.megabytes:4.0f} MB]"
            for name, run in runs.items():
                ratios.setdefault(name, []).append(own.seconds / run.seconds)
                line += f"   {name} {ratios[name][-1]:5.2f} [{run.megabytes:4.0f} MB]"
            print(line, flush=True)
    for name, values in ratios.items():
        mean = math.exp(sum(map(math.log, values)) / len(values))
        print(f"{name}: geometric mean {mean:.2f}, worst {max(values):.2f}, of {len(values)}")
    return status


if __name__ == "__main__":
    sys.exit(main())
