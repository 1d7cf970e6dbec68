"""What is asked of each fault, and of the unchanged compiler."""

import re
from collections.abc import Callable, Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .bench import Bench
from .table import Fault, Replayed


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


def grouped(faults: Sequence[Fault], key: Callable[[Fault], Hashable]) -> list[list[Fault]]:
    groups: dict[Hashable, list[Fault]] = {}
    for fault in faults:
        groups.setdefault(key(fault), []).append(fault)
    return list(groups.values())


def clean_miscompilations(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    """A scenario gets a JVM of its own: a class that one has loaded could not surprise the next."""
    wrong = []
    for group in grouped(faults, lambda f: f.name if f.needs_scenario else (f.jvm_flags, f.jit_flags)):
        right, compiled = bench.interpreted(group), bench.compiled(graal, group)
        wrong += [fault.name for fault in group if compiled[fault.name] != right[fault.name]]
    return wrong


def blame(stages: Iterable[str], fault: Fault) -> Cell:
    """Right only if no stage but the fault's own is blamed. The endings name compilations, and do not count."""
    blamed = {re.sub(r" \(.*", "", stage) for stage in stages}
    if blamed == {fault.phase}:
        return Cell("caught", True)
    return Cell(f"**blames {', '.join(sorted(blamed))}**" if blamed else "**missed**", False)


def broken_rules(case: Any) -> Any:
    return case.get("broken_rules", [])


def replay_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    if fault.replay == Replayed.NONE:
        return Cell("", None)
    cases = bench.replayed(fault.name, graal, [fault], prove=False)["cases"]
    stages = [case["first_bad_stage"] for case in cases if case["first_bad_stage"]]
    return blame([*stages, *(broken["stage"] for case in cases for broken in broken_rules(case))], fault)


def clean_results(bench: Bench, graal: Path, faults: Sequence[Fault], prove: bool) -> Iterator[tuple[str, Any]]:
    """For each capture of the unchanged compiler, the words that name its flags in an alarm, and its results."""
    for group in grouped(faults, lambda fault: (fault.jvm_flags, fault.capture_flags, fault.needs_scenario)):
        flags = " ".join(group[0].jvm_flags + group[0].capture_flags)
        yield f" under {flags}" if flags else "", bench.replayed(f"clean/{group[0].name}", graal, group, prove)


def rule_alarms(results: Any) -> list[str]:
    return [
        f"{case['method']}: {broken['stage']} breaks the rule {broken['rule']}"
        for case in results["cases"]
        for broken in broken_rules(case)
    ]


def replay_alarms(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    """Also a case that stops short, since its silence would mean nothing."""
    alarms = []
    for under, results in clean_results(bench, graal, faults, prove=False):
        found = rule_alarms(results)
        for case in results["cases"]:
            stages = {stage["name"] for stage in case["stages"]}
            short = [f"{stage['name']} is {stage['verdict']}" for stage in case["stages"] if stage["verdict"] != "pass"]
            short += [f"no stage {name}" for name in ("final", "compiled") if name not in stages]
            found += [f"{case['method']}: {problem}" for problem in short[:1]]
        alarms += [alarm + under for alarm in found]
    return alarms


def proof_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    if not fault.prove:
        return Cell("", None)
    proofs = bench.replayed(fault.name, graal, [fault], prove=True)["proofs"]
    return blame((step["to"] for step in proofs if step["verdict"] == "refuted"), fault)


def proof_alarms(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    alarms = []
    for under, results in clean_results(bench, graal, faults, prove=True):
        found = rule_alarms(results)
        for step in results["proofs"]:
            if "failure" in step:
                found.append(f"{step['method']}: {step['to']} fails with {step['failure']}")
            elif step["verdict"] == "refuted":
                found.append(f"{step['method']}: {step['to']} is refuted")
        if not any(step["verdict"] == "proved" for step in results["proofs"]):
            found.append("no step is proved")
        alarms += [alarm + under for alarm in found]
    return alarms


def rewrite_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    """`show` must name a line of the seeded method, and `confirm` must find the seeded compiler by itself."""
    if fault.phase != "CanonicalizerPhase":
        return Cell("", None)
    stage, shown, is_confirmed = bench.triaged(graal, fault)
    place = re.escape(f"{fault.edit[0].rsplit('.', 1)[-1]}.{fault.edit[1]}") + r"\((\w+\.java:\d+)\)"
    line = re.search(place, shown.partition("Where in Graal")[2])
    if not stage.startswith("CanonicalizerPhase/") or not line:
        return Cell(f"**blames {stage}**" if stage else "**missed**", False)
    return Cell(f"`{stage}`, {line[1]}{'' if is_confirmed else ', **not confirmed**'}", is_confirmed)


def rewrite_alarms(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    own = [fault for fault in faults if fault.phase == "CanonicalizerPhase"]
    return [f"{fault.name}: {stage}" for fault in own if (stage := bench.triaged(graal, fault, "clean/")[0])]


def hunt_blame(bench: Bench, graal: Path, fault: Fault) -> Cell:
    """A hunt joins the findings of a phase wherever it ran, and a changed class may serve several phases."""
    if fault.needs_scenario or fault.jvm_flags:
        return Cell("", None)

    def is_own(finding: Any) -> bool:
        return bool(finding["confirmed"] and finding["stage"].split("/")[-1] == fault.phase.split("/")[-1])

    findings = bench.hunted(fault.name, graal, fault.adapter_options, is_own)
    others = [finding["stage"] for finding in findings if finding["confirmed"]]
    return blame([fault.phase] if any(map(is_own, findings)) else others, fault)


def hunt_alarms(bench: Bench, graal: Path, faults: Sequence[Fault]) -> list[str]:
    findings = bench.hunted(f"clean/{faults[0].name}", graal, faults[0].adapter_options, lambda _: False)
    return [f"{finding['stage']}: {finding['reason']}" for finding in findings]


CHECKS = {
    "jit": Check("the JIT gives", 100, miscompiles, clean_miscompilations),
    "replay": Check("replay", 90, replay_blame, replay_alarms),
    "prove": Check("proof", 70, proof_blame, proof_alarms),
    "rewrite": Check("rewrite", 100, rewrite_blame, rewrite_alarms),
    "hunt": Check("hunt", 70, hunt_blame, hunt_alarms),
}
