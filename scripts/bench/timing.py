"""Times whole processes, and prints the rows of the table."""

import json
import os
import shlex
import statistics
import subprocess
import time
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
Command = Sequence[str | Path]


@dataclass
class Cost:
    seconds: float
    megabytes: float = 0


def measure(command: Command, allowed: Sequence[int] = (0,)) -> Cost:
    """The wall time and the greatest resident size of a command."""
    start = time.perf_counter()
    child = subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
    _, status, usage = os.wait4(child.pid, 0)
    child.returncode = os.waitstatus_to_exitcode(status)
    if child.returncode not in allowed:
        raise SystemExit(f"exit status {child.returncode}: {shlex.join(map(str, command))[:500]}")
    return Cost(time.perf_counter() - start, usage.ru_maxrss / 1024)


def summarize(costs: Sequence[Cost]) -> Cost:
    return Cost(statistics.median(cost.seconds for cost in costs), max(cost.megabytes for cost in costs))


def row(work: str, ours: Cost, against: str, theirs: Cost) -> None:
    ratio = ours.seconds / theirs.seconds
    spelled = f"{ratio:.2f}" if ratio > 0.25 else f"1/{1 / ratio:.1f}"
    print(f"| {work} | {ours.seconds:.2f} s | {against} | {theirs.seconds:.2f} s | {spelled} |", flush=True)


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

    def totals(self) -> dict[str, int]:
        return dict(json.loads((self.scratch / "reports/results.json").read_text())["totals"])

    def require_all_pass(self, cases: int) -> None:
        totals = self.totals()
        if totals["pass"] != cases or totals["cases"] != cases:
            raise SystemExit(f"expected {cases} passing cases, but the run gave {totals}")

    def require_most_pass(self) -> None:
        """A replay that checks nothing would be the fastest."""
        totals = self.totals()
        if totals["invalid"] or totals["pass"] <= 0.9 * totals["cases"]:
            raise SystemExit(f"expected nine in ten cases to pass, but the run gave {totals}")
