"""The faults of harness-java/seeded/faults.toml."""

import tomllib
from dataclasses import dataclass
from pathlib import Path

FOLDER = Path("harness-java/seeded")


@dataclass(frozen=True)
class Fault:
    name: str
    what: str
    area: str
    phase: str
    edit: tuple[str, ...]
    """The last arguments of Seed.java."""
    jit_flags: tuple[str, ...]
    quick: bool

    @property
    def is_in_high_or_mid_tier(self) -> bool:
        return self.phase not in ("bytecode", "parsed", "compiled") and not self.phase.startswith("LowTier/")


def read_faults() -> list[Fault]:
    faults = []
    for name, keys in tomllib.loads((FOLDER / "faults.toml").read_text(encoding="utf-8")).items():
        try:
            place = ("jdk.graal.compiler." + keys.pop("class"), keys.pop("method"))
            edit = (*place, keys.pop("find"), keys.pop("replace"), keys.pop("occurrence", "1/1"))
            labels = (keys.pop("what"), keys.pop("area"), keys.pop("phase"))
            faults.append(Fault(name, *labels, edit, tuple(keys.pop("jit-flags", ())), keys.pop("quick", False)))
        except KeyError as key:
            raise SystemExit(f"faults.toml: {name} lacks the key {key}") from None
        if keys:
            raise SystemExit(f"faults.toml: {name} has the unknown key {next(iter(keys))!r}")
    return faults
