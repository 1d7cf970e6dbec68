#!/usr/bin/env python3
"""Measures replay and capture beside what they stand in for, and prints a Markdown table. Run it on an idle machine."""

import argparse
import tempfile
from pathlib import Path

from bench import own
from bench.suite import Suite
from bench.timing import ROOT, Bench

PARTS = {"kernels": own.kernels, "scaling": own.scaling}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", action="append", choices=[*PARTS, "suite"], help="repeatable (default: all)")
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/graal-replay")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each short command; the median counts")
    parser.add_argument("--class-path", help="GraalVM's compiled tests with their libraries, for the part `suite`")
    parser.add_argument("--dumps", type=Path, help="keep the suite's dumps here, and reuse those that are not timed")
    args = parser.parse_args()
    wanted = args.only or [*PARTS, *(["suite"] if args.class_path else [])]
    if "suite" in wanted and not args.class_path:
        parser.error("the part `suite` needs --class-path")
    if not args.binary.exists():
        parser.error(f"{args.binary} does not exist; run `cargo build --release`")
    print("| work | time | against | time | ratio |\n| --- | ---: | --- | ---: | ---: |")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.binary, Path(scratch), args.repeats)
        for name in wanted:
            if name == "suite":
                Suite(bench, args.class_path, args.dumps or bench.scratch).measure_all()
            else:
                PARTS[name](bench)


if __name__ == "__main__":
    main()
