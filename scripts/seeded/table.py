"""The faults of harness-java/seeded/faults.toml."""

import tomllib
from dataclasses import dataclass
from enum import StrEnum
from pathlib import Path

FOLDER = Path("harness-java/seeded")


class Replayed(StrEnum):
    """The call that the `replay` check captures."""

    REVEALING = "revealing"
    HARMLESS = "harmless"
    NONE = "none"


@dataclass(frozen=True)
class Fault:
    name: str
    what: str
    area: str
    phase: str
    edit: tuple[str, ...]
    """The last arguments of Seed.java."""
    release: str | None
    """One that needs the adapter, in place of the default."""
    jvm_flags: tuple[str, ...]
    jit_flags: tuple[str, ...]
    capture_flags: tuple[str, ...]
    replay: Replayed
    prove: bool
    quick: bool

    @property
    def adapter_options(self) -> list[str]:
        return ["--adapt-jdk"] if self.release else []

    @property
    def needs_scenario(self) -> bool:
        """Whether its revealing call takes threads, the collector, a new class or a long loop, or is left for a capture to make up."""
        return self.replay != Replayed.REVEALING


def read_faults() -> list[Fault]:
    faults = []
    for name, keys in tomllib.loads((FOLDER / "faults.toml").read_text(encoding="utf-8")).items():
        try:
            place = ("jdk.graal.compiler." + keys.pop("class"), keys.pop("method"))
            fault = Fault(
                name=name,
                what=keys.pop("what"),
                area=keys.pop("area"),
                phase=keys.pop("phase"),
                edit=(*place, keys.pop("find"), keys.pop("replace"), keys.pop("occurrence", "1/1")),
                release=keys.pop("release", None),
                jvm_flags=tuple(keys.pop("jvm-flags", ())),
                jit_flags=tuple(keys.pop("jit-flags", ())),
                capture_flags=tuple(keys.pop("capture-flags", ())),
                replay=Replayed(keys.pop("replay", Replayed.REVEALING)),
                prove=keys.pop("prove", True),
                quick=keys.pop("quick", False),
            )
        except KeyError as key:
            raise SystemExit(f"faults.toml: {name} lacks the key {key}") from None
        except ValueError:
            raise SystemExit(f"faults.toml: {name}'s `replay` must be one of {', '.join(Replayed)}") from None
        if keys:
            raise SystemExit(f"faults.toml: {name} has the unknown key {next(iter(keys))!r}")
        faults.append(fault)
    return faults
