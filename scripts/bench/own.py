"""The rows that need only this repository."""

import json
import subprocess
from pathlib import Path

from .timing import ROOT, Bench, Command, Cost, row

KERNELS = [
    *("integers", "arrays", "doubles", "recursion", "interfaces", "allocation"),
    *("matrices", "trees", "tables", "switches"),
]
ENOUGH_STEPS = ["--max-steps", "10000000000"]


def kernels(bench: Bench) -> None:
    classes, dumps = bench.scratch / "classes", bench.scratch / "kernels"
    subprocess.run([bench.jdk / "javac", "-d", classes, ROOT / "benches/Kernels.java"], check=True)
    ours, theirs = Cost(0), Cost(0)
    for name in KERNELS:
        where: Command = ["--class-path", classes, "--out", dumps / name, f"--jvm-arg=-Dkernel={name}"]
        bench.output("capture", *where, *ENOUGH_STEPS, "--record", "Kernels", "Kernels")
        replayed, interpreted = bench.in_turns(
            bench.replay(dumps / name, "--jobs", "1", "--stage", "bytecode", *ENOUGH_STEPS),
            [bench.jdk / "java", "-Xint", "-cp", classes, "Kernels", name],
        )
        bench.require_all_pass(4)
        row(f"Kernel `{name}`", replayed, "`java -Xint`", interpreted)
        ours.seconds += replayed.seconds
        theirs.seconds += interpreted.seconds
    row("All kernels", ours, "`java -Xint`", theirs)


def copy_corpus(folder: Path, cases: int) -> Path:
    """Repeats the committed dumps that have no phases, under fresh ids, up to this many cases."""
    folder.mkdir()
    paths = sorted(path for part in ("algorithms", "semantics") for path in (ROOT / "corpus" / part).glob("*.json"))
    dumps, number = [json.loads(path.read_text()) for path in paths], 0
    while cases > 0:
        dump = dumps[number % len(dumps)]
        copies = [{**case, "id": f"{case['id']}{number:05}"} for case in dump["cases"][:cases]]
        (folder / f"{number}.json").write_text(json.dumps({**dump, "cases": copies}, separators=(",", ":")))
        cases, number = cases - len(copies), number + 1
    return folder


def scaling(bench: Bench) -> None:
    corpora = [copy_corpus(bench.scratch / str(cases), cases) for cases in (20_000, 200_000)]
    small, large = bench.in_turns(*map(bench.replay, corpora))
    bench.require_all_pass(200_000)
    row(f"200,000 cases, in {large.megabytes:.0f} MB", large, f"20,000 cases, in {small.megabytes:.0f} MB", small)
    two, one = bench.in_turns(*(bench.replay(corpora[1], "--jobs", jobs) for jobs in "21"))
    row("200,000 cases on two threads", two, "one thread", one)
