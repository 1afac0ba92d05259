#!/usr/bin/env python3
"""Runs the console examples of a Markdown page in the current folder, and compares what they print."""

import argparse
import difflib
import re
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path

CONSOLE_BLOCK = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
# A command goes on over each line that ends in a backslash, and its output runs up to the next prompt.
EXAMPLE = re.compile(r"^\$ ((?:.*\\\n)*.*)\n((?:(?!\$ ).*\n)*)", re.MULTILINE)
SECONDS_FOR_AN_EXAMPLE = 60


def examples(page: str) -> Iterator[tuple[str, str]]:
    for block in CONSOLE_BLOCK.findall(page):
        yield from EXAMPLE.findall(block)


def output_of(command: str) -> str:
    return subprocess.run(
        ["bash", "-c", command],
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        timeout=SECONDS_FOR_AN_EXAMPLE,
    ).stdout.decode(errors="replace")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("page", type=Path)
    page = parser.parse_args().page
    found = list(examples(page.read_text(encoding="utf-8")))
    if not found:
        parser.error(f"{page} has no console example")

    failed = 0
    for command, expected in found:
        printed = output_of(command)
        if printed != expected:
            failed += 1
            print(f"$ {command}")
            difference = difflib.unified_diff(expected.split("\n"), printed.split("\n"), "page", "run", lineterm="")
            print(*difference, sep="\n")
    print(f"{len(found) - failed} passed, {failed} failed")
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
