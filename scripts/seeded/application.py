"""Runs an application on a JIT with five seeded faults and two of its own, and prints in Markdown where each is found.

No call of the application fails, and no class of it is named to graal-replay.
"""

import argparse
import json
import re
import sys
from collections import Counter
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .bench import Bench, run
from .table import read_faults

PROGRAM = ("depot.Depot", "150000")
LEAST_METHODS = 200


@dataclass(frozen=True)
class Sought:
    name: str
    phase: str
    method: str
    """The application's method that it breaks, which the JIT mostly inlines."""


SEEDED = {
    "range-check": "depot.Tariff.surcharge",
    "inlined-null": "depot.Tariff.postage",
    "signed-bounds": "depot.Statistics.weigh",
    "hoisted-check": "depot.Statistics.sumOfFirst",
    "coarsened-lock": "depot.Stock.change",
}
REAL = [
    Sought("late", "FinalPartialEscapePhase/IncrementalCanonicalizerPhase", "depot.Codes.returnNumberWraps"),
    Sought("CountDown", "MidTier/LoopPartialUnrollPhase", "depot.Codes.checkDigit"),
]


def phase_of(step: Any) -> str:
    return re.sub(r" \(.*", "", step["to"])


def names(step: Any, method: str) -> bool:
    """As the step's own method, or as the one in which its graphs part."""
    return step["method"].startswith(method + "(") or any(line[0] == method for line in step.get("parts_at", [])[:1])


def prove(bench: Bench, name: str, graal: Path) -> list[Any]:
    dumps, reports = bench.fresh(name, "dumps"), bench.fresh(name, "reports")
    capture = ["--jit", "--class-path", bench.folder / "classes", "--graal", graal, "--out", dumps, "--show-output"]
    printed = run(bench.replay, "capture", *map(str, capture), PROGRAM[0], "--", *PROGRAM[1:], with_errors=True)
    if bench.java(*PROGRAM) not in printed:
        raise SystemExit(f"the application went wrong under the {name} compiler:\n{printed}")
    run(bench.replay, "run", dumps, "--no-expectations", "--prove", "--report-dir", reports, allowed=(0, 1))
    return list(json.loads((reports / "results.json").read_text(encoding="utf-8"))["proofs"])


def report(steps: list[Any], sought: list[Sought]) -> tuple[bool, bool]:
    """Whether each fault is named, and whether no other phase is blamed."""
    refuted = [step for step in steps if step["verdict"] == "refuted"]
    methods = len({step["method"] for step in steps})
    print(f"\n{methods} methods, {len(steps)} steps: {dict(Counter(step['verdict'] for step in steps))}\n")
    print("| fault | phase | method | refuted steps that name it | of the phase |\n| --- | --- | --- | ---: | ---: |")
    is_met = methods >= LEAST_METHODS
    for fault in sought:
        own = [step for step in refuted if phase_of(step) == fault.phase]
        naming = sum(names(step, fault.method) for step in own)
        print(f"| `{fault.name}` | `{fault.phase}` | `{fault.method}` | {naming or '**missed**'} | {len(own)} |")
        is_met &= naming > 0
    # A canonicalizer also runs inside other phases.
    phases = {fault.phase.split("/")[-1].removeprefix("Incremental") for fault in sought}
    others = [step for step in refuted if phase_of(step).split("/")[-1].removeprefix("Incremental") not in phases]
    for step in others:
        print(f"- **Another phase is blamed**: {step['to']} of {step['method']} [{step['id']}]")
    return is_met, not others


def main() -> int:
    parser = argparse.ArgumentParser(prog="scripts/check-application", description=__doc__)
    only = parser.add_mutually_exclusive_group()
    only.add_argument("--no-clean", action="store_true", help="skip the run on the unchanged compiler")
    only.add_argument("--only-clean", action="store_true", help="skip the run on the seeded compiler")
    parser.add_argument("--keep", type=Path, metavar="DIR", help="keep the compilers, dumps and reports in DIR")
    for inherited in ("--replay", "--java-home", "--scratch"):
        parser.add_argument(inherited, type=Path, required=True, help=argparse.SUPPRESS)
    options = parser.parse_args()
    bench = Bench(options.replay.resolve(), options.java_home, (options.keep or options.scratch).resolve(), None)
    bench.prepare()
    graal = clean = bench.published(None)
    is_met = True
    if not options.only_clean:
        faults = [fault for fault in read_faults() if fault.name in SEEDED]
        for fault in faults:
            graal = bench.seed(graal, fault)
        seeded = [Sought(fault.name, fault.phase, SEEDED[fault.name]) for fault in faults]
        # A later phase may be the first to bring out a check that a seeded one has lost.
        is_met, _ = report(prove(bench, "seeded", graal), seeded + REAL)
    if not options.no_clean:
        is_met &= all(report(prove(bench, "unchanged", clean), REAL))
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
