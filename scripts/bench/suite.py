"""The rows on GraalVM's tests. Captures and the longer replays run once."""

import re
import shlex
import subprocess
import time
from pathlib import Path

from .timing import Bench, Command, Cost, measure, row, summarize

JTT = ["jtt"]
OTHERS = ["api", "core", "lir", "loop", "nodes", "replacements"]
HOTSPOT = ["hotspot"]
JUNIT = "JUnit on `jtt`"


class Suite:
    def __init__(self, bench: Bench, class_path: str, dumps: Path) -> None:
        self.bench, self.class_path, self.dumps = bench, class_path, dumps

    def capture(self, name: str, packages: list[str], *flags: str) -> tuple[Cost, list[str]]:
        """Also gives the test classes that ran."""
        command: Command = [self.bench.binary, "capture", "--class-path", self.class_path, "--out", self.dumps / name]
        selection = [f"--package=jdk.graal.compiler.{package}" for package in packages]
        start = time.perf_counter()
        done = subprocess.run([*command, *selection, *flags], check=True, capture_output=True, text=True)
        return Cost(time.perf_counter() - start), re.findall(r"^\[\d+/\d+\] (\S+):", done.stderr, re.MULTILINE)

    def junit(self, classes: list[str]) -> Cost:
        """An idle agent only opens Graal's modules to the tests."""
        flags = [
            *shlex.split(self.bench.output("agent-flags", "--out", self.dumps / "unused")),
            "-Dgraalreplay.idle=true",
        ]
        return measure(
            [self.bench.jdk / "java", *flags, "-cp", self.class_path, "org.junit.runner.JUnitCore", *classes]
        )

    def replay(self, names: list[str], *flags: str, repeats: int = 1) -> Cost:
        """Some tests make the compiler throw, which fails a run."""
        command = self.bench.replay(*(self.dumps / name for name in names), *flags)
        cost = summarize([measure(command, allowed=(0, 1)) for _ in range(repeats)])
        self.bench.require_most_pass()
        return cost

    def measure_all(self) -> None:
        alone, classes = self.capture("jtt", JTT, "--phases")
        junit = self.junit(classes)
        megabytes = sum(path.stat().st_size for path in (self.dumps / "jtt").iterdir()) / 1e6
        row(f"Capture `jtt` with phases, into {megabytes:.0f} MB", alone, JUNIT, junit)
        row("The same with `--jobs 2`", self.capture("jtt-2", JTT, "--phases", "--jobs=2")[0], "one job", alone)
        for name, packages, flags in (
            ("plain", JTT, []),
            ("others", OTHERS, ["--phases"]),
            ("hotspot", HOTSPOT, ["--phases"]),
        ):
            if not (self.dumps / name).exists():
                self.capture(name, packages, *flags)
        row("Replay `jtt`, `bytecode` and `parsed`", self.replay(["plain"], repeats=self.bench.repeats), JUNIT, junit)
        row("Replay `jtt` with phases", self.replay(["jtt"], repeats=self.bench.repeats), JUNIT, junit)
        row("Replay the others with phases", self.replay(["others"]), JUNIT, junit)
        for title, names in (("`jtt` and the others", ["jtt", "others"]), ("`hotspot`", ["hotspot"])):
            checked = self.replay(names, "--check-stamps")
            row(f"Replay {title} with `--check-stamps`, in {checked.megabytes:.0f} MB", checked, JUNIT, junit)
