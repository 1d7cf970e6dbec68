"""What is asked of each fault, and of the unchanged compiler."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .bench import Bench
from .table import Fault


@dataclass(frozen=True)
class Cell:
    text: str
    met: bool | None
    """None where the check does not apply."""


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
    right = bench.interpreted(faults)
    compiled: dict[str, str] = {}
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
        stages = {stage["name"] for stage in case["stages"]}
        short = [f"{stage['name']} is {stage['verdict']}" for stage in case["stages"] if stage["verdict"] != "pass"]
        short += [f"no stage {name}" for name in ("final", "compiled") if name not in stages]
        alarms += [f"{case['method']}: {problem}" for problem in short[:1]]
    return alarms


def proof_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    if not fault.is_in_high_or_mid_tier:
        return Cell("", None)
    proofs = bench.replayed(fault.name, graal, [fault], prove=True)["proofs"]
    return blame((step["to"] for step in proofs if step["verdict"] == "refuted"), fault)


def proof_alarms(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    proofs = bench.replayed("clean", graal, faults, prove=True)["proofs"]
    alarms = [f"{step['method']}: {step['to']} fails with {step['failure']}" for step in proofs if "failure" in step]
    return alarms if any(step["verdict"] == "proved" for step in proofs) else [*alarms, "no step is proved"]


def hunt_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    """A hunt joins the findings of a phase wherever it ran, and a changed class may serve several phases."""

    def is_own(finding: Any) -> bool:
        return bool(finding["confirmed"] and finding["stage"].split("/")[-1] == fault.phase.split("/")[-1])

    findings = bench.hunted(fault.name, graal, is_own)
    others = [finding["stage"] for finding in findings if finding["confirmed"]]
    return blame([fault.phase] if any(map(is_own, findings)) else others, fault)


def hunt_alarms(bench: Bench, graal: Path, _: Sequence[Fault]) -> list[str]:
    findings = bench.hunted("clean", graal, lambda _: False)
    return [f"{finding['stage']}: {finding['reason']}" for finding in findings]


CHECKS = {
    "jit": Check("the JIT gives", 100, miscompiles, clean_miscompilations),
    "replay": Check("replay", 90, replay_blame, replay_alarms),
    "prove": Check("proof", 70, proof_blame, proof_alarms),
    "hunt": Check("hunt", 70, hunt_blame, hunt_alarms),
}
