"""Seeds faults into copies of Graal, one at a time, and prints in Markdown what became of each."""

import argparse
import re
import shutil
import sys
from collections.abc import Callable, Iterable, Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from .bench import Bench
from .table import Fault, read_faults


@dataclass(frozen=True)
class Cell:
    text: str
    met: bool


@dataclass(frozen=True)
class Check:
    heading: str
    required_percent: int
    on_fault: Callable[[Bench, Path, Fault], Cell]
    on_clean: Callable[[Bench, Path, Sequence[Fault]], list[str]]
    """Gives the false alarms."""


def miscompiles(bench: Bench, graal: Path, fault: Fault) -> Cell:
    right, compiled = bench.interpreted([fault])[fault.name], bench.compiled(graal, [fault])[fault.name]
    return Cell(f"`{compiled}` for `{right}`", True) if compiled != right else Cell("**not miscompiled**", False)


def clean_miscompilations(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    right, compiled = bench.interpreted(faults), {}
    for flags in {fault.jit_flags for fault in faults}:
        compiled |= bench.compiled(graal, [fault for fault in faults if fault.jit_flags == flags])
    return [fault.name for fault in faults if compiled[fault.name] != right[fault.name]]


def blame(stages: Iterable[str], fault: Fault) -> Cell:
    """Right only if no stage but the fault's own is blamed. The endings name compilations, and do not count."""
    blamed = {re.sub(r" \(.*", "", stage) for stage in stages}
    if blamed == {fault.phase}:
        return Cell("caught", True)
    return Cell(f"**blames {', '.join(sorted(blamed))}**" if blamed else "**missed**", False)


def replay_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    cases = bench.replayed(fault.name, graal, [fault], prove=False)["cases"]
    return blame((case["first_bad_stage"] for case in cases if case["verdict"] == "mismatch"), fault)


def replay_alarms(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    """Also a case that stops short, since its silence would mean nothing."""
    alarms = []
    for case in bench.replayed("clean", graal, faults, prove=False)["cases"]:
        stages = {stage["name"]: stage["verdict"] for stage in case["stages"]}
        short = [f"{name} is {verdict}" for name, verdict in stages.items() if verdict != "pass"]
        short += [f"no stage {name}" for name in ("final", "compiled") if name not in stages]
        alarms += [f"{case['method']}: {problem}" for problem in short[:1]]
    return alarms


CHECKS = {
    "jit": Check("the JIT gives", 100, miscompiles, clean_miscompilations),
    "replay": Check("replay", 90, replay_blame, replay_alarms),
}


def parse_arguments(faults: Sequence[Fault]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/seeded-faults", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAULT", help="a fault's name or area (default: all)")
    parser.add_argument("--quick", action="store_true", help="only the faults that CI runs")
    parser.add_argument("--check", action="append", choices=CHECKS, help="repeatable (default: jit and replay)")
    parser.add_argument("--no-clean", action="store_true", help="skip the checks of the unchanged compiler")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each compiler, dump and report in DIR/FAULT")
    parser.add_argument("--jobs", type=int, default=2, help="how many faults to try at once (default: 2)")
    for inherited in ("--replay", "--java-home", "--scratch"):
        parser.add_argument(inherited, type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    for name in options.names:
        if not any(name in (fault.name, fault.area) for fault in faults):
            parser.error(f"{name!r} is no fault and no area of harness-java/seeded/faults.toml")
    options.faults = [
        fault
        for fault in faults
        if (fault.quick or not options.quick) and (not options.names or {fault.name, fault.area} & set(options.names))
    ]
    if not options.faults or options.jobs < 1:
        parser.error("no fault is selected" if options.jobs > 0 else "--jobs must be at least 1")
    return options


def try_fault(bench: Bench, clean: Path, checks: Sequence[Check], keep: bool, fault: Fault) -> list[Cell]:
    graal = bench.seed(clean, fault)
    cells = [check.on_fault(bench, graal, fault) for check in checks]
    if not keep:
        shutil.rmtree(graal.parent)
    return cells


def print_row(*cells: str) -> None:
    print("|", " | ".join(cells), "|", flush=True)


def main() -> int:
    options = parse_arguments(read_faults())
    faults = options.faults
    checks = [CHECKS[name] for name in options.check or ("jit", "replay")]
    bench = Bench(options.replay.resolve(), options.java_home, (options.keep or options.scratch).resolve())
    clean = bench.prepare()

    headings = ["area", "fault", "phase", *(check.heading for check in checks)]
    print_row(*headings)
    print_row(*("---" for _ in headings))
    rows = []
    with ThreadPoolExecutor(options.jobs) as pool:
        alarms = [pool.submit(check.on_clean, bench, clean, faults) for check in checks if not options.no_clean]
        trial = partial(try_fault, bench, clean, checks, bool(options.keep))
        for fault, cells in zip(faults, pool.map(trial, faults), strict=True):
            print_row(fault.area, f"`{fault.name}`: {fault.what}", f"`{fault.phase}`", *(cell.text for cell in cells))
            rows.append(cells)

    print()
    passed = True
    for column, check in enumerate(checks):
        met = sum(cells[column].met for cells in rows)
        print(f"- {check.heading}: {met} of {len(rows)}; {check.required_percent}% are required.")
        passed &= 100 * met >= check.required_percent * len(rows)
    raised = [alarm for found in alarms for alarm in found.result()]
    for alarm in raised:
        print(f"- **The unchanged compiler fails**: {alarm}")
    if alarms and not raised:
        print("- The unchanged compiler raises nothing.")
    return 0 if passed and not raised else 1


if __name__ == "__main__":
    sys.exit(main())
