#!/usr/bin/env python3
"""Fails if files of a crate import each other in a circle. A module and its own descendants may.

usage: check_imports.py [SOURCE-FOLDER]
"""

import graphlib
import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass, field
from pathlib import Path

Module = tuple[str, ...]
NOISE = re.compile(r"//[^\n]*|'(?:\\.|[^'\\])'|r(#+)\".*?\"\1|\"(?:\\.|[^\"\\])*\"", re.DOTALL)
USE = re.compile(r"\buse\s+([^;]+);")
INLINE_PATH = re.compile(r"\b\w+(?:::\w+)+")
DEFINITION = re.compile(r"\b(?:fn|struct|enum|trait|type|const|static|macro_rules!)\s+(\w+)")
# A glob of another crate's names leads back to itself, so the search needs an end.
MOST_REEXPORTS = 16


def expand(tree: str) -> Iterator[list[str]]:
    """The paths of a `use` tree such as `a::{b, c::d}`."""
    prefixes: list[list[str]] = [[]]
    path: list[str] = []
    for token in re.findall(r"[\w*]+|[{},]", re.sub(r"\bas\s+\w+", "", tree)) + [","]:
        if token == "{":
            prefixes.append(prefixes[-1] + path)
        elif token not in ",}":
            path = [*path, token]
            continue
        elif path:
            yield prefixes[-1] + path
        if token == "}":
            prefixes.pop()
        path = []


@dataclass
class File:
    path: Path
    imports: list[list[str]] = field(default_factory=list)
    mentions: list[list[str]] = field(default_factory=list)
    definitions: set[str] = field(default_factory=set)


def read(path: Path) -> File:
    # In a file's own tests, `super` is the file itself.
    code = re.split(r"#\[cfg\(test\)\]\s*mod \w+ \{", NOISE.sub("", path.read_text()))[0]
    imports = [path for tree in USE.findall(code) for path in expand(tree)]
    mentions = [text.split("::") for text in INLINE_PATH.findall(USE.sub("", code))]
    return File(path, imports, mentions, set(DEFINITION.findall(code)))


def resolve(files: dict[Module, File], start: Module, path: list[str], depth: int = 0) -> Module:
    """The module that defines what a path names, through any re-exports."""
    module = start
    for index, name in enumerate(path):
        if name in ("crate", "super", "self"):
            module = {"crate": (), "super": module[:-1], "self": module}[name]
        elif (*module, name) in files:
            module = (*module, name)
        elif name in files[module].definitions or depth > MOST_REEXPORTS:
            break
        else:
            for other in files[module].imports:
                if other[-1] == name and (module, other) != (start, path):
                    return resolve(files, module, other + path[index + 1 :], depth + 1)
            globs = [
                resolve(files, module, other[:-1], depth + 1) for other in files[module].imports if other[-1] == "*"
            ]
            return next((source for source in globs if name in files[source].definitions), module)
    return module


def main() -> int:
    root = Path(sys.argv[1] if len(sys.argv) > 1 else "src")
    files: dict[Module, File] = {}
    for path in sorted(root.rglob("*.rs")):
        parts = path.relative_to(root).with_suffix("").parts
        files[parts[:-1] if parts[-1] in ("mod", "lib") else parts] = read(path)
    needs: dict[Path, set[Path]] = {}
    for module, file in files.items():
        targets = {resolve(files, module, path) for path in file.imports + file.mentions}
        others = [other for other in targets if other[: len(module)] != module[: len(other)]]
        needs[file.path] = {files[other].path for other in others}
    try:
        graphlib.TopologicalSorter(needs).prepare()
    except graphlib.CycleError as error:
        print("These files import each other in a circle:", *reversed(error.args[1]), sep="\n  ", file=sys.stderr)
        return 1
    print(f"No circle among the imports of {len(files)} files.")
    return 0


if __name__ == "__main__":
    sys.exit(main())
