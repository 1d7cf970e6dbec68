"""Fails unless a results.json has enough cases, enough of them pass, and none mismatches."""

import argparse
import json
import sys
from pathlib import Path
from typing import Any


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("results", type=Path)
    parser.add_argument("--cases", type=int, default=1, help="the fewest cases")
    parser.add_argument("--methods", type=int, default=1, help="the fewest methods")
    parser.add_argument("--passing", type=float, default=100, help="the lowest percentage of passes")
    parser.add_argument("--passing-methods", type=float, help="instead, that of methods whose cases all pass")
    parser.add_argument("--to-end", type=float, default=0, help="the lowest percentage that passes at `final`")
    parser.add_argument("--compiled", type=float, default=0, help="the same for the machine code")
    parser.add_argument("--unsupported", metavar="PREFIX", help="methods whose cases must all be unsupported")
    parser.add_argument(
        "--pass", dest="all_pass", metavar="PREFIX", action="append", default=[], help="the same for passes; repeatable"
    )
    return parser.parse_args()


def passes_at(case: dict[str, Any], name: str) -> bool:
    """A case's own verdict says nothing of a later stage that was not compared."""
    return any(stage["name"] == name and stage["verdict"] == "pass" for stage in case.get("stages", []))


def main() -> int:
    required = parse_arguments()
    cases = json.loads(required.results.read_text(encoding="utf-8"))["cases"]
    methods = len({case["method"] for case in cases})
    passing = 100 * sum(case["verdict"] == "pass" for case in cases) / max(len(cases), 1)
    lowest, unit = required.passing, "cases"
    if required.passing_methods is not None:
        failing = len({case["method"] for case in cases if case["verdict"] != "pass"})
        passing, lowest, unit = 100 * (methods - failing) / max(methods, 1), required.passing_methods, "methods"
    wrong = sum(case["verdict"] in ("mismatch", "invalid") for case in cases)
    checks = [
        (len(cases) >= required.cases, f"{len(cases)} cases, of at least {required.cases}"),
        (methods >= required.methods, f"{methods} methods, of at least {required.methods}"),
        (passing >= lowest, f"{passing:.1f}% of the {unit} pass, of at least {lowest:g}%"),
        (wrong == 0, f"{wrong} mismatching or invalid, of none"),
    ]
    for stage, wanted in (("final", required.to_end), ("compiled", required.compiled)):
        if wanted:
            reached = sum(passes_at(case, stage) for case in cases) * 100 / max(len(cases), 1)
            checks.append((reached >= wanted, f"{reached:.1f}% of the cases pass at {stage}, of at least {wanted:g}%"))
    for prefix, verdict in [(required.unsupported, "unsupported"), *((prefix, "pass") for prefix in required.all_pass)]:
        if prefix:
            verdicts = {case["verdict"] for case in cases if case["method"].startswith(prefix)}
            checks.append((verdicts == {verdict}, f"{prefix}* is {sorted(verdicts)}"))
    for met, description in checks:
        print("ok    " if met else "FAILED", description)
    return 0 if all(met for met, _ in checks) else 1


if __name__ == "__main__":
    sys.exit(main())
