#!/usr/bin/env python3
"""Measures each speed goal side by side, and prints a Markdown table. Run it on an idle machine."""

import argparse
import json
import os
import shlex
import statistics
import subprocess
import tempfile
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
KERNELS = ["integers", "arrays", "doubles", "recursion", "interfaces", "allocation"]
ENOUGH_STEPS = ["--max-steps", "10000000000"]
Command = Sequence[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float


def measure(command: Command) -> Cost:
    """The wall time and the greatest resident size of a command that must succeed."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode != 0:
        raise SystemExit(f"exit status {child.returncode}: {shlex.join(map(str, command))[:500]}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def summarize(costs: Sequence[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def row(work: str, ours: Cost, against: str, theirs: Cost) -> None:
    ratio = ours.seconds / theirs.seconds
    print(f"| {work} | {ours.seconds:.2f} s | {against} | {theirs.seconds:.2f} s | {ratio:.3f} |", flush=True)


class Bench:
    def __init__(self, binary: Path, scratch: Path, repeats: int) -> None:
        self.binary, self.scratch, self.repeats = binary, scratch, repeats
        self.jdk = Path(self.output("java-home").strip()) / "bin"

    def output(self, *args: str | Path) -> str:
        return subprocess.run([self.binary, *args], check=True, capture_output=True, text=True).stdout

    def replay(self, *args: str | Path) -> Command:
        return [self.binary, "run", "--no-expectations", "--report-dir", self.scratch / "reports", *args]

    def in_turns(self, first: Command, second: Command) -> tuple[Cost, Cost]:
        """Taking turns spreads a drift in the machine's speed over both."""
        firsts, seconds = zip(*((measure(first), measure(second)) for _ in range(self.repeats)), strict=True)
        return summarize(firsts), summarize(seconds)

    def threads(self, work: str, *args: str | Path) -> Cost:
        two, one = self.in_turns(self.replay(*args, "--jobs", "2"), self.replay(*args, "--jobs", "1"))
        row(f"{work}, two threads", two, "one thread", one)
        return two

    def require_all_pass(self, cases: int) -> None:
        totals = json.loads((self.scratch / "reports/results.json").read_text())["totals"]
        if totals["pass"] != cases or totals["cases"] != cases:
            raise SystemExit(f"expected {cases} passing cases, but the run gave {totals}")

    def kernels(self) -> None:
        classes, dumps = self.scratch / "classes", self.scratch / "kernels"
        subprocess.run([self.jdk / "javac", "-d", classes, ROOT / "benches/Kernels.java"], check=True)
        ours, theirs = Cost(0, 0), Cost(0, 0)
        for name in KERNELS:
            where: Command = ["--class-path", classes, "--out", dumps / name, f"--jvm-arg=-Dkernel={name}"]
            self.output("capture", *where, *ENOUGH_STEPS, "--record", "Kernels", "Kernels")
            replayed, interpreted = self.in_turns(
                self.replay(dumps / name, "--jobs", "1", "--stage", "bytecode", *ENOUGH_STEPS),
                [self.jdk / "java", "-Xint", "-cp", classes, "Kernels", name],
            )
            self.require_all_pass(4)
            row(f"kernel: {name}", replayed, "`java -Xint`", interpreted)
            ours.seconds += replayed.seconds
            theirs.seconds += interpreted.seconds
        row("all kernels", ours, "`java -Xint`", theirs)
        self.threads("all kernels", dumps, "--stage", "bytecode", *ENOUGH_STEPS)

    def copy_corpus(self, name: str, cases: int) -> Path:
        """Repeats the committed passing dumps, under fresh ids, up to this many cases."""
        folder = self.scratch / name
        folder.mkdir()
        dumps = [json.loads(path.read_text()) for path in sorted((ROOT / "corpus").glob("*/*.json"))]
        dumps = [dump for dump in dumps if not any("early" in method for method in dump["methods"])]
        number = 0
        while cases > 0:
            dump = dumps[number % len(dumps)]
            copies = [{**case, "id": f"{case['id']}{number:05}"} for case in dump["cases"][:cases]]
            (folder / f"{number}.json").write_text(json.dumps({**dump, "cases": copies}, separators=(",", ":")))
            cases, number = cases - len(copies), number + 1
        return folder

    def scaling(self) -> None:
        small_corpus, large_corpus = self.copy_corpus("small", 20_000), self.copy_corpus("large", 200_000)
        small, large = self.in_turns(self.replay(small_corpus), self.replay(large_corpus))
        self.require_all_pass(200_000)
        row(f"200,000 cases ({large.megabytes:.0f} MB resident)", large, "20,000 cases", small)
        self.threads("200,000 cases", large_corpus)

    def suite(self, class_path: str, classes: list[str], plain_flags: list[str]) -> None:
        junit: Command = [self.jdk / "java", *plain_flags, "-cp", class_path, "org.junit.runner.JUnitCore", *classes]
        plain, dumps = measure(junit), self.scratch / "suite"
        captured = measure([self.binary, "capture", "--class-path", class_path, "--out", dumps, *classes])
        row("capturing the suite", captured, "JUnit without the agent", plain)
        row("replaying the suite", self.threads("replaying the suite", dumps), "JUnit without the agent", plain)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--binary", type=Path, default=ROOT / "target/release/graal-replay")
    parser.add_argument("--repeats", type=int, default=5, help="runs of each short command; the median counts")
    parser.add_argument("--class-path", help="a compiled suite of GraalCompilerTests, with JUnit 4")
    parser.add_argument("--classes", type=Path, help="a file that names the suite's test classes, one a line")
    parser.add_argument("--plain-flags", default="", help="the JVM flags that run the suite without the agent")
    args = parser.parse_args()
    if bool(args.class_path) != bool(args.classes):
        parser.error("--class-path and --classes go together")
    if not args.binary.exists():
        parser.error(f"{args.binary} does not exist; run `cargo build --release`")
    print("| work | time | against | time | ratio |\n| --- | --- | --- | --- | --- |")
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.binary, Path(scratch), args.repeats)
        bench.kernels()
        bench.scaling()
        if args.class_path:
            bench.suite(args.class_path, args.classes.read_text().split(), shlex.split(args.plain_flags))


if __name__ == "__main__":
    main()
