"""Seeds faults into copies of Graal, one at a time, and prints in Markdown what became of each."""

import argparse
import shutil
import sys
from collections.abc import Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from pathlib import Path

from .bench import Bench
from .checks import CHECKS, Cell, Check, grouped
from .table import Fault, read_faults


def parse_arguments(faults: Sequence[Fault]) -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="scripts/seeded-faults", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="FAULT", help="a fault's name or area (default: all)")
    parser.add_argument("--quick", action="store_true", help="only the faults that CI runs")
    parser.add_argument("--check", action="append", choices=CHECKS, help="repeatable (default: jit and replay)")
    parser.add_argument("--no-clean", action="store_true", help="skip the checks of the unchanged compiler")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep each compiler, dump and report in DIR/FAULT")
    parser.add_argument("--jobs", type=int, default=1, help="how many faults to try at once (default: 1)")
    parser.add_argument("--programs", metavar="N", help="hunt through N programs, and not for two minutes")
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


def try_fault(
    bench: Bench, clean: Mapping[str | None, Path], checks: Sequence[Check], keep: bool, fault: Fault
) -> list[Cell]:
    graal = bench.seed(clean[fault.release], fault)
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
    folder = (options.keep or options.scratch).resolve()
    bench = Bench(options.replay.resolve(), options.java_home, folder, options.programs)
    bench.prepare()
    releases = grouped(faults, lambda fault: fault.release)
    clean = {group[0].release: bench.published(group[0].release) for group in releases}

    headings = ["area", "fault", "phase", *(check.heading for check in checks)]
    print_row(*headings)
    print_row(*("---" for _ in headings))
    rows = []
    with ThreadPoolExecutor(options.jobs) as pool:
        alarms = [
            pool.submit(check.on_clean, bench, clean[group[0].release], group)
            for check in checks
            for group in releases
            if not options.no_clean
        ]
        trial = partial(try_fault, bench, clean, checks, bool(options.keep))
        for fault, cells in zip(faults, pool.map(trial, faults), strict=True):
            print_row(fault.area, f"`{fault.name}`: {fault.what}", f"`{fault.phase}`", *(cell.text for cell in cells))
            rows.append(cells)

    print()
    passed = any(cell.met is not None for cells in rows for cell in cells)
    for column, check in enumerate(checks):
        tried = [met for cells in rows if (met := cells[column].met) is not None]
        print(f"- {check.heading}: {sum(tried)} of {len(tried)}; {check.required_percent}% are required.")
        passed &= 100 * sum(tried) >= check.required_percent * len(tried)
    raised = [alarm for found in alarms for alarm in found.result()]
    for alarm in raised:
        print(f"- **The unchanged compiler fails**: {alarm}")
    if alarms and not raised:
        print("- The unchanged compiler raises nothing.")
    return 0 if passed and not raised else 1


if __name__ == "__main__":
    sys.exit(main())
