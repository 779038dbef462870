"""Compiles and runs the examples in README.md and docs/; docs/contributing.md has the rules.

Usage: examples.py BUILD_DIR [PAGE...]
"""

import os
import re
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

ROOT = Path(__file__).resolve().parents[2]
FENCE = re.compile(r"^( *)(```+|~~~+)([^\n`]*)\n(.*?)^\1\2 *$", re.MULTILINE | re.DOTALL)
COMPILERS = {"cpp": "c++ -std=c++20", "c": "cc -std=c99"}
HEADERS = {"cpp": ["pleat/pleat.hpp", "chrono", "iostream", "string", "vector"],
           "c": ["pleat/pleat.h", "stdio.h"]}


class Block(NamedTuple):
    line: int
    language: str
    flag: str
    text: str


class Failure(Exception):
    pass


def blocks_of(page: Path) -> Iterator[Block]:
    source = page.read_text()
    for fence in FENCE.finditer(source):
        language, _, flag = fence[3].strip().partition(" ")
        yield Block(source.count("\n", 0, fence.start()) + 1, language, flag,
                    re.sub(f"(?m)^{fence[1]}", "", fence[4]))


def whole_program(block: Block) -> str:
    if "main(" in block.text:
        return block.text
    includes = [f"#include <{header}>" for header in HEADERS[block.language]]
    includes += re.findall(r"(?m)^#include.*", block.text)
    body = re.sub(r"(?m)^#include.*", "", block.text)
    return "\n".join([*includes, "int main(void) {", body, "}"])


def expect(expected: str, printed: str) -> None:
    def trimmed(text: str) -> str:
        return "\n".join(line.rstrip() for line in text.strip("\n").splitlines())

    pattern = ".*".join(map(re.escape, trimmed(expected).split("...")))
    if not re.fullmatch(pattern, trimmed(printed), re.DOTALL):
        raise Failure(f"expected:\n{expected}\nprinted:\n{printed}")


class Reader:
    """Follows one page, as a reader would, in a folder of its own."""

    def __init__(self, folder: Path, environment: dict[str, str]) -> None:
        self.folder = folder
        self.environment = environment
        self.printed = ""

    def shell(self, script: str, must_pass: bool = True) -> str:
        done = subprocess.run(["bash", "-euo", "pipefail", "-c", script], cwd=self.folder,
                              env=self.environment, stdin=subprocess.DEVNULL, capture_output=True,
                              text=True, errors="replace", timeout=300)
        if must_pass and done.returncode != 0:
            raise Failure(f"exit status {done.returncode}\n{done.stdout}{done.stderr}")
        return done.stdout

    def follow(self, block: Block) -> bool:
        """Returns whether the block was something to run or compare."""
        kind, name = f"{block.language} {block.flag}".strip(), f"example_{block.line}"
        if kind in ("text", "sh manual"):
            return False
        if block.flag.startswith("file="):
            path = self.folder / block.flag.removeprefix("file=")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(block.text)
            return False
        if kind in COMPILERS:
            (self.folder / f"{name}.{kind}").write_text(whole_program(block))
            library = "pleat-ingest" if "<pleat/ingest" in block.text else "pleat"
            self.printed = self.shell(f"{COMPILERS[kind]} -Wall -Wextra -Werror {name}.{kind} "
                                      f"$(pkg-config --cflags --libs {library}) -o {name}; "
                                      f"./{name}")
        elif kind == "python":
            (self.folder / f"{name}.py").write_text(block.text)
            self.printed = self.shell(f"{sys.executable} {name}.py")
        elif kind == "sh":
            self.printed = self.shell(block.text)
        elif kind == "output":
            expect(block.text, self.printed)
        elif kind == "console" and block.text.startswith("$ "):
            for step in re.split(r"(?m)^\$ ", block.text)[1:]:
                command, expected = re.split(r"(?<![\\|])\n", step, maxsplit=1)
                # A failure that the page shows is the example; one that it hides is not.
                shown = expected.strip() not in ("", "...")
                expect(expected, self.shell(f"exec 2>&1; {command}", must_pass=not shown))
        else:
            raise Failure(f"cannot run this block as {kind!r}; see docs/contributing.md")
        return True


def check_page(page: Path, environment: dict[str, str]) -> tuple[int, int]:
    """Counts the blocks that pass and fail. Blocks build on each other, so a failure stops."""
    passed = 0
    with tempfile.TemporaryDirectory() as folder:
        reader = Reader(Path(folder), environment)
        for block in blocks_of(page):
            try:
                passed += reader.follow(block)
            except (Failure, subprocess.TimeoutExpired) as failure:
                print(f"{page}:{block.line}: {failure}", flush=True)
                return passed, 1
    return passed, 0


def main(build: str, *names: str) -> int:
    pages = [Path(name) for name in names] or [*ROOT.glob("*.md"), *ROOT.glob("docs/**/*.md")]
    with tempfile.TemporaryDirectory() as prefix:
        subprocess.run(["cmake", "--install", build, "--prefix", prefix], check=True,
                       stdout=subprocess.DEVNULL)
        environment = os.environ | {
            "PATH": f"{prefix}/bin:{os.environ['PATH']}", "CMAKE_PREFIX_PATH": prefix,
            "PKG_CONFIG_PATH": str(next(Path(prefix).rglob("pkgconfig"))),
            "PYTHONPATH": str(Path(build, "python").resolve())}
        with ThreadPoolExecutor(int(os.environ.get("PLEAT_JOBS", 1))) as pool:
            results = list(pool.map(lambda page: check_page(page, environment), pages))
    passed, failed = map(sum, zip(*results))
    print(f"examples: {passed} passed, {failed} failed")
    return int(failed > 0 or (passed == 0 and not names))


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
