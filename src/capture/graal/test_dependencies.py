"""Prints the jars that GRAAL_TEST needs in the checkout that the argument names. No code of the checkout runs."""

import ast
import functools
import pathlib
import sys
from typing import Any

ROOT = pathlib.Path(sys.argv[1])
SEEN = {("compiler", "GRAAL_TEST")}


@functools.lru_cache(maxsize=None)
def description(suite: str) -> Any:
    """A suite from outside the checkout, such as mx with its JUnit, has an empty one."""
    file = ROOT / suite / f"mx.{suite}" / "suite.py"
    if suite != "compiler" and not file.exists():
        return {}
    statements = ast.parse(file.read_bytes(), str(file)).body
    return ast.literal_eval(next(each.value for each in statements if isinstance(each, ast.Assign)))


def follow(suite: str, entry: Any) -> None:
    for reference in entry.get("distDependencies", []) + entry.get("dependencies", []) + entry.get("exclude", []):
        home, _, name = reference.rpartition(":")
        visit(home or suite, name)


def visit(suite: str, name: str) -> None:
    if (suite, name) in SEEN:
        return
    SEEN.add((suite, name))
    if library := description(suite).get("libraries", {}).get(name):
        if "maven" in library:
            print("library", library.get("digest", library.get("sha1", "")).rpartition(":")[2], name, sep="\t")
        follow(suite, library)
    elif distribution := description(suite).get("distributions", {}).get(name):
        if not {"layout", "native", "class", "type"} & distribution.keys():
            print("distribution", suite, name, sep="\t")
            follow(suite, distribution)


follow("compiler", description("compiler")["distributions"]["GRAAL_TEST"])
