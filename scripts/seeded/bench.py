"""Builds compilers with faults, and runs the JIT and graal-replay on them."""

import json
import shlex
import shutil
import signal
import subprocess
import time
import uuid
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from .table import FOLDER, Fault

TIMEOUT_SECONDS = 1800
DRIVER = "triggers.Triggers"
BRIEF_JVM = ["-XX:TieredStopAtLevel=1", "-XX:+UseSerialGC"]
GRAAL_AS_JIT = [
    *("-XX:+UnlockExperimentalVMOptions", "-XX:+EnableJVMCI", "-XX:+UseJVMCICompiler"),
    *("-Xbatch", "-XX:-TieredCompilation", "-XX:CompileCommand=quiet", "-XX:CompileCommand=compileonly,faulty.*::*"),
    # What may not be compiled is not inlined either, and then every object would escape.
    "-XX:CompileCommand=compileonly,java.lang.Object::<init>",
    "-XX:CompileCommand=CompileThresholdScaling,java.*::*,100000.0",
    *("-XX:-CreateCoredumpOnCrash", "-Dwarm=12000"),
    "-Djdk.graal.CompilationFailureAction=ExitVM",
]


def run(*command: str | Path, allowed: Sequence[int] = (0,), with_errors: bool = False) -> str:
    """The command's output. Any other exit status than the allowed ones ends the suite."""
    done = subprocess.run(command, capture_output=True, text=True, timeout=TIMEOUT_SECONDS, check=False)
    if done.returncode not in allowed:
        spelled = shlex.join(map(str, command))
        raise SystemExit(f"{spelled}\nended with {done.returncode}:\n{done.stdout[-3000:]}{done.stderr[-3000:]}")
    return done.stdout + done.stderr if with_errors else done.stdout


@dataclass(frozen=True)
class Bench:
    replay: Path
    java_home: Path
    folder: Path
    programs: str | None
    """How many a hunt tries; without a number, it has two minutes."""

    def prepare(self) -> None:
        """Compiles the tool and the programs."""
        sources = sorted(FOLDER.glob("**/*.java"))
        options = [*(f"-J{flag}" for flag in BRIEF_JVM), "-Xlint:all", "-Werror"]
        run(self.java_home / "bin/javac", *options, "-d", self.folder / "classes", *sources)

    def agent_flags(self, release: str | None) -> list[str]:
        choice = ["--graal", release, "--adapt-jdk"] if release else []
        return shlex.split(run(self.replay, "agent-flags", *choice, "--out", self.folder / "unused"))

    def published(self, release: str | None) -> Path:
        flags = self.agent_flags(release)
        return Path(next(flag.split("=", 1)[1] for flag in flags if flag.startswith("--upgrade-module-path=")))

    def java(self, *arguments: str | Path) -> str:
        return run(self.java_home / "bin/java", "-cp", self.folder / "classes", *arguments)

    def fresh(self, name: str, part: str) -> Path:
        folder = self.folder / name / part
        shutil.rmtree(folder, ignore_errors=True)
        return folder

    def seed(self, clean: Path, fault: Fault) -> Path:
        graal = self.fresh(fault.name, "graal")
        self.java(*BRIEF_JVM, "Seed", clean, graal, *fault.edit)
        return graal

    def outcomes(self, faults: Sequence[Fault], *flags: str) -> dict[str, str]:
        printed = self.java(*flags, selection(faults), DRIVER)
        return dict(line.split(": ", 1) for line in printed.splitlines() if ": " in line)

    def interpreted(self, faults: Sequence[Fault]) -> dict[str, str]:
        return self.outcomes(faults, "-Xint")

    def compiled(self, graal: Path, faults: Sequence[Fault]) -> dict[str, str]:
        """What Graal as the JIT makes of faults with the same flags. No agent is there."""
        crash = self.folder / f"crash-{uuid.uuid4()}.log"
        flags = [*GRAAL_AS_JIT, f"--upgrade-module-path={graal}", f"-XX:ErrorFile={crash}"]
        flags += [f"-Djdk.graal.DumpPath={self.folder / 'graal-dumps'}", *faults[0].jvm_flags, *faults[0].jit_flags]
        if release := faults[0].release:
            flags += [flag for flag in self.agent_flags(release) if "jdk.internal.vm.ci" in flag]
        try:
            return self.outcomes(faults, *flags)
        except SystemExit:
            if not crash.exists():
                raise
            return {fault.name: "a crash of the JVM" for fault in faults}

    def replayed(self, name: str, graal: Path, faults: Sequence[Fault], prove: bool) -> Any:
        """The results.json of one cold call for each fault. The faults agree in their flags and in `needs_scenario`.

        The call is the revealing one, but a harmless one for a proof and in place of a scenario.
        """
        dumps, reports = (self.fresh(name, f"{'proof-' if prove else ''}{part}") for part in ("dumps", "reports"))
        capture = ["--class-path", self.folder / "classes", "--graal", graal, "--record", "faulty.*", "--out", dumps]
        capture += ["--phases"] if prove else ["--phases", "--machine-code"]
        capture += [*faults[0].capture_flags, *faults[0].adapter_options]
        flags = [*faults[0].jvm_flags, selection(faults)]
        if prove or faults[0].needs_scenario:
            flags.append("-Dharmless=true")
        run(self.replay, "capture", *map(str, capture), *(f"--jvm-arg={flag}" for flag in flags), DRIVER)
        checks = ["--prove"] if prove else []
        run(self.replay, "run", dumps, "--no-expectations", *checks, "--report-dir", reports, allowed=(0, 1))
        return json.loads((reports / "results.json").read_text(encoding="utf-8"))

    def triaged(self, graal: Path, fault: Fault, prefix: str = "") -> tuple[str, str, bool]:
        """The rewrite at which the revealing call goes wrong, if any; what `show` says of it; and whether `confirm` agrees."""
        dumps, reports, finding = (
            self.fresh(prefix + fault.name, f"rewrite-{part}") for part in ("dumps", "reports", "finding")
        )
        classes = ["--class-path", str(self.folder / "classes")]
        flags = [f"--jvm-arg={flag}" for flag in (*fault.jvm_flags, selection([fault]))]
        recorded = ["--record", "faulty.*", "--rewrites", "--out", str(dumps)]
        run(self.replay, "capture", *classes, "--graal", graal, *recorded, *flags, DRIVER)
        run(self.replay, "run", dumps, "--no-expectations", "--report-dir", reports, allowed=(0, 1))
        cases = json.loads((reports / "results.json").read_text(encoding="utf-8"))["cases"]
        case = next((case for case in cases if case["first_bad_stage"]), None)
        if case is None:
            return "", "", False
        confirmed = run(self.replay, "confirm", case["id"], dumps, *classes, "--out", finding, allowed=(0, 1))
        return case["first_bad_stage"], run(self.replay, "show", case["id"], dumps), confirmed.startswith("CONFIRMED")

    def hunted(self, name: str, graal: Path, options: Sequence[str], is_enough: Callable[[Any], bool]) -> Any:
        """The findings of a hunt, apart from the faults that the published compiler has.

        A hunt against the clock has one JVM, so that several can run at once, and ends with the first finding that is enough.
        """
        out = self.fresh(name, "hunt")
        command: list[str | Path] = [self.replay, "hunt", "--graal", graal, "--out", out]
        command += ["--known", FOLDER / "known.toml", *options]

        def findings() -> Any:
            written = out / "hunt.json"
            return json.loads(written.read_text(encoding="utf-8"))["findings"] if written.exists() else []

        if self.programs:
            run(*command, "--programs", self.programs, allowed=(0, 1))
            return findings()
        command += ["--minutes", "2", "--jobs", "1"]
        with subprocess.Popen(command, stdout=subprocess.DEVNULL, stderr=subprocess.PIPE, text=True) as hunt:
            while hunt.poll() is None and not any(map(is_enough, findings())):
                time.sleep(0.5)
            hunt.send_signal(signal.SIGINT)
            _, said = hunt.communicate(timeout=TIMEOUT_SECONDS)
        if hunt.returncode not in (0, 1):
            raise SystemExit(f"the hunt for {name} ended with {hunt.returncode}:\n{said[-3000:]}")
        return findings()


def selection(faults: Sequence[Fault]) -> str:
    return "-Dfaults=" + ",".join(fault.name for fault in faults)
