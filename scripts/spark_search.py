#!/usr/bin/env python3
"""Runs an mtgrep search as an Apache Spark job. It answers as `cat INPUTS | mtgrep ARGUMENTS` would.

spark-submit spark_search.py --input PATH [--output FOLDER] -- ARGUMENTS
"""

import argparse
import codecs
import getopt
import json
import re
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from datetime import datetime
from functools import partial
from itertools import chain, groupby
from pathlib import Path
from typing import IO, Any
from urllib.parse import unquote, urlsplit

from pyspark import SparkFiles
from pyspark.sql import DataFrame, Row, SparkSession
from pyspark.sql import functions as sql

# The options whose answer for the whole input can be put together from their answers for its parts.
# In getopt's notation, = marks one that takes a value.
LONG_NAMES = {
    "a": "text",
    "c": "count",
    "E": "extended-regexp",
    "e": "regexp=",
    "F": "fixed-strings",
    "f": "file=",
    "h": "no-filename",
    "i": "ignore-case",
    "j": "threads=",
    "k": "max-errors=",
    "o": "only-matching",
    "t": "tape=",
    "v": "invert-match",
    "w": "word-regexp",
    "x": "line-regexp",
}
LONG_ONLY = [
    *("any-order", "syntax=", "and=", "not=", "count-matches", "keep-empty", "error-costs=", "error-metric="),
    *("event=", "by=", "by-field=", "and-by=", "keys", "top=", "engine=", "max-key-memory="),
    *("since=", "until=", "within="),
]
# The options that decide which key a line has, and how that is run.
KEYING = {"by", "by-field", "and-by", "ignore-case", "threads", "max-key-memory"}
# The further options that decide which event it is.
CLASSIFYING = {"event", "fixed-strings", "extended-regexp", "word-regexp", "and", "not"}
# The options that choose lines by their time, and all that read it.
RANGE = {"since", "until"}
TIMED = RANGE | {"within"}
# An event need not have a stamp of its own, so under --within a line with this word and its time goes before each.
STAMP_WORD = "mtgrepsparkstamp"

# This mark before a split tells mtgrep that it is plain text, so that nothing is guessed from the middle of a file.
PLAIN_TEXT = codecs.BOM_UTF8
# How much of the start of a file mtgrep is shown, to tell whether the file is plain text.
HEAD_BYTES = 64 << 10

BINARY = "mtgrep"
SEPARATOR = b"--"
# Spark counts the rows of a limit in 32 bits.
MOST_ROWS = 2**31 - 1

# Input and output are both tables of lines, which these three columns put in order.
PLACE = ["file", "split", "number"]
LINES = "file string, split long, number long, text binary"
Line = tuple[str, int, int, bytes]
KeyedLine = tuple[str, int, int, bytes, str, str | None]


class SearchError(Exception):
    """The search cannot be run, or a part of it failed."""


@dataclass(frozen=True)
class Search:
    """mtgrep's arguments, as pairs of a long name and a value."""

    options: tuple[tuple[str, str | None], ...]

    @classmethod
    def parse(cls, arguments: Iterable[str]) -> "Search":
        short = "".join(letter + ":" * name.endswith("=") for letter, name in LONG_NAMES.items())
        long = [*LONG_NAMES.values(), *LONG_ONLY]
        try:
            flags, words = getopt.gnu_getopt(list(expand_configs(arguments)), short, long)
        except getopt.GetoptError as error:
            if "not recognized" not in error.msg:
                raise SearchError(error.msg) from None
            flag = f"-{error.opt}" if len(error.opt) == 1 else f"--{error.opt}"
            raise SearchError(f"{flag} cannot be used in a Spark job; docs/spark.md lists what can") from None

        named = [(LONG_NAMES.get(flag[1:], flag[2:]).rstrip("="), value) for flag, value in flags]
        if words and not any(name in ("regexp", "file") for name, _ in named):
            named.append(("regexp", words.pop(0)))
        if words:
            raise SearchError(f"name each file with --input, before the --: {words[0]}")
        search = cls(tuple((name, value if f"{name}=" in long else None) for name, value in named))
        if search.has("event") and not search.has_key():
            raise SearchError("--event needs --by or --by-field in a Spark job: tasks cannot share one sequence")
        return search

    def has(self, *names: str) -> bool:
        return any(name in names for name, _ in self.options)

    def has_key(self) -> bool:
        return self.has("by", "by-field")

    def classifier(self) -> "Search":
        """The search that reports each line that is an event, with its key. With no events, any line that has a key."""
        names, pattern = (KEYING | CLASSIFYING, ".") if self.has("event") else (KEYING, "")
        rules = (option for option in self.options if option[0] in names | TIMED)
        return Search((*rules, ("json", None), ("regexp", pattern)))

    def after_classifier(self) -> "Search":
        """The search of the lines that the classifier has reported."""
        stamps = [("time-format", f"{STAMP_WORD} %s.%f"), ("not", STAMP_WORD)] if self.has("within") else []
        return Search((*(option for option in self.options if option[0] not in RANGE), *stamps))

    def shipped(self, binary: Path, folder: Path) -> "Search":
        """Copies all that a task needs into `folder`, under the names that `command` looks for."""
        shutil.copy(binary, folder / BINARY)
        options = []
        for index, (name, value) in enumerate(self.options):
            if name == "file" and value is not None:
                value = Path(shutil.copyfile(value, folder / f"patterns-{index}")).name
            options.append((name, value))
        return Search(tuple(options))

    @contextmanager
    def run(self, folder: Path, text: IO[bytes], *, warns: bool = False) -> Iterator[Iterator[bytes]]:
        """Gives the lines that mtgrep prints for `text`, once it is known to have succeeded."""
        flags = [f"--{name}" if value is None else f"--{name}={value}" for name, value in self.options]
        with tempfile.TemporaryFile() as output:
            done = subprocess.run(
                [folder / BINARY, *flags], cwd=folder, stdin=text, stdout=output, stderr=subprocess.PIPE
            )
            said = done.stderr.decode(errors="replace").strip()
            # Status 1 only says that nothing was selected.
            if done.returncode not in (0, 1):
                raise SearchError(f"mtgrep ended with status {done.returncode}: {said}")
            if warns:
                sys.stderr.writelines(f"{line}\n" for line in said.split("\n") if line.startswith("mtgrep: warning:"))
            output.seek(0)
            yield (line.removesuffix(b"\n") for line in output)


def expand_configs(arguments: Iterable[str]) -> Iterator[str]:
    rest = iter(arguments)
    for argument in rest:
        flag, equals, path = argument.partition("=")
        if flag != "--config":
            yield argument
            continue
        path = path if equals else next(rest, "")
        if not path:
            raise SearchError("--config needs a file")
        try:
            lines = Path(path).read_text(encoding="utf-8-sig").split("\n")
        except UnicodeDecodeError:
            raise SearchError(f"{path}: save the config file as UTF-8") from None
        for line in (unindented(line) for line in lines if line.strip() and not line.lstrip().startswith("#")):
            if line[-1].isspace():
                warn(f"the config line {line!r} ends in white space, which is part of its value")
            yield line


def warn(message: str) -> None:
    print(f"mtgrep: warning: {message}", file=sys.stderr)


def unindented(line: str) -> str:
    """White space at the end of a value may be meant, but not around a bare option."""
    if not line.lstrip().startswith("-"):
        return line
    return line.strip() if re.fullmatch(r"-\w|--[\w-]+", line.strip()) else line.lstrip()


# What follows, up to `read_lines`, runs in the tasks.


@contextmanager
def spooled(rows: Iterable[Row], mark: bytes = PLAIN_TEXT) -> Iterator[IO[bytes]]:
    with tempfile.TemporaryFile() as text:
        text.write(mark)
        text.writelines(row.text + b"\n" for row in rows)
        text.seek(0)
        yield text


def splits(partition: Iterable[Row]) -> Iterator[tuple[str, int, Iterable[Row]]]:
    """Spark packs small splits, of any files, into one partition."""
    for (file, split), rows in groupby(partition, lambda row: (row.file, row.split)):
        head = head_of(rows) if split == 0 else []
        if head and not is_plain_text(head):
            raise SearchError(f"{file} is not plain text: UTF-16, say, or packed in a way that Spark did not undo")
        yield file, split, chain(head, rows)  # noqa: B031 (the rest of the group, read once)


def head_of(rows: Iterator[Row]) -> list[Row]:
    head, size = [], 0
    while size < HEAD_BYTES and (row := next(rows, None)) is not None:
        head.append(row)
        size += len(row.text) + 1
    return head


def is_plain_text(head: list[Row]) -> bool:
    """Whether mtgrep, left to judge for itself, finds the lines that Spark found. It may drop leading NULs."""
    # Spark does not say whether a file's only line ended in LF. If not, its carriage returns end lines.
    if len(head) == 1 and b"\r" in head[0].text.rstrip(b"\r"):
        return False
    every_line = Search((("line-number", None), ("regexp", "")))
    try:
        with spooled(head, mark=b"") as text, every_line.run(shipped_folder(), text) as printed:
            found = [line.partition(b":")[2].lstrip(b"\0") for line in printed]
    except SearchError:
        return False
    return found == [row.text.lstrip(b"\0") for row in head]


def shipped_folder() -> Path:
    return Path(SparkFiles.get(BINARY)).parent


def search_splits(search: Search, partition: Iterable[Row]) -> Iterator[Line]:
    for file, split, rows in splits(partition):
        with spooled(rows) as text, search.run(shipped_folder(), text) as printed:
            yield from ((file, split, number, line) for number, line in enumerate(printed))


def key_splits(search: Search, partition: Iterable[Row]) -> Iterator[KeyedLine]:
    """mtgrep finds the keys itself, because Python's regexes differ from its own."""
    for file, split, rows in splits(partition):
        with spooled(rows) as text, search.classifier().run(shipped_folder(), text) as printed:
            matches = map(json.loads, printed)
            keys = {
                event["line_number"]: (str(match["key"]), stamp_line(match.get("start")))
                for match in matches
                for event in match["events"]
            }
            text.seek(0)
            text.read(len(PLAIN_TEXT))
            for number, line in enumerate(text, 1):
                if number in keys:
                    yield file, split, number, line.removesuffix(b"\n"), *keys[number]


def stamp_line(start: str | None) -> str | None:
    return None if start is None else f"{STAMP_WORD} {datetime.fromisoformat(start).timestamp():.6f}"


def with_stamps(rows: Iterable[Row]) -> Iterator[Row]:
    for row in rows:
        if row.stamp is not None:
            yield Row(text=row.stamp.encode())
        yield row


def search_sequences(search: Search, index: int, partition: Iterable[Row]) -> Iterator[Line]:
    with spooled(with_stamps(partition)) as text, search.after_classifier().run(shipped_folder(), text) as printed:
        for number, line in enumerate(printed):
            if number == 0 and not search.has("keys", "top", "count", "count-matches"):
                yield "", index, -1, SEPARATOR
            yield "", index, number, line


def read_lines(spark: SparkSession, paths: list[str]) -> DataFrame:
    """The cast keeps bytes that are not UTF-8, and the explicit line end keeps carriage returns."""
    return spark.read.text(paths, lineSep="\n").select(
        sql.col("_metadata.file_path").alias("file"),
        sql.col("_metadata.file_block_start").alias("split"),
        sql.col("value").cast("binary").alias("text"),
    )


def whole_files(lines: DataFrame) -> DataFrame:
    """Makes each file one split. A line's time can depend on any of the lines before it."""
    numbered = lines.withColumn("number", sql.monotonically_increasing_id())
    in_order = numbered.repartition(max(len(lines.inputFiles()), 1), "file").sortWithinPartitions(*PLACE)
    return in_order.select("file", sql.lit(0).cast("long").alias("split"), "text")


def skipped_folders(lines: DataFrame, paths: list[str]) -> Iterator[str]:
    """Spark reads the files in a folder, but those in its subfolders only if these are named like `day=1`."""
    spark: Any = lines.sparkSession  # Hadoop's file systems are reached through the JVM, which has no types here.
    hadoop_path, settings = spark._jvm.org.apache.hadoop.fs.Path, spark._jsc.hadoopConfiguration()
    read = [unquote(urlsplit(file).path) for file in lines.inputFiles()]
    for path in map(hadoop_path, paths):
        files = path.getFileSystem(settings)
        for named in files.globStatus(path) or []:
            entries = files.listStatus(named.getPath()) if named.isDirectory() else []
            for folder in (entry.getPath() for entry in entries if entry.isDirectory()):
                inside = f"{folder.toUri().getPath()}/"
                if not any(file.startswith(inside) for file in read):
                    yield folder.toString()


def search_lines(search: Search, lines: DataFrame) -> DataFrame:
    return lines.sparkSession.createDataFrame(lines.rdd.mapPartitions(partial(search_splits, search)), LINES).cache()


def search_events(search: Search, lines: DataFrame) -> DataFrame:
    spark = lines.sparkSession
    events = spark.createDataFrame(
        lines.rdd.mapPartitions(partial(key_splits, search)), f"{LINES}, key string, stamp string"
    )
    sequences = events.repartition(max(lines.rdd.getNumPartitions(), 1), "key").sortWithinPartitions(*PLACE)
    printed = spark.createDataFrame(sequences.rdd.mapPartitionsWithIndex(partial(search_sequences, search)), LINES)
    # Every task opens its matches with a separator, and the first of them separates nothing.
    first_task = printed.cache().agg(sql.min("split")).collect()[0][0]
    return printed.where((sql.col("number") >= 0) | (sql.col("split") != first_task))


def answer(search: Search, lines: DataFrame) -> DataFrame:
    """One column, which holds the lines of the output in order."""
    printed = search_events(search, lines) if search.has_key() else search_lines(search, lines)
    text = sql.col("text").cast("string")
    if search.has("count", "count-matches"):
        return printed.agg(sql.coalesce(sql.sum(text.cast("long")), sql.lit(0)).cast("string").alias("text"))
    # Run every task now, so that a job that fails has printed nothing.
    printed.count()
    if places := dict(search.options).get("top"):
        # All lines of a key are in one task, so the first keys of all are among the first of each task.
        count = sql.substring_index(text, "\t", 1).cast("long")
        return printed.orderBy(count.desc(), "text").limit(min(int(places), MOST_ROWS)).select(text.alias("text"))
    return printed.orderBy(*PLACE).select(text.alias("text"))


def run_job(search: Search, shipment: Path, inputs: list[str], output: str | None) -> None:
    with SparkSession.builder.appName("mtgrep").getOrCreate() as spark:
        for file in shipment.iterdir():
            spark.sparkContext.addFile(str(file))
        lines = read_lines(spark, inputs)
        for folder in skipped_folders(lines, inputs):
            warn(f"the subfolder {folder} is skipped; name it with --input to search it")
        lines = answer(search, whole_files(lines) if search.has(*TIMED) else lines)
        if output is not None:
            lines.write.text(output)
            return
        for row in lines.select(sql.col("text").cast("binary")).toLocalIterator():
            sys.stdout.buffer.write(row.text + b"\n")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--input", action="append", required=True, metavar="PATH", help="a file, folder or glob")
    parser.add_argument("--output", metavar="FOLDER", help="write part files into this new folder, not to stdout")
    parser.add_argument("--binary", type=Path, default=shutil.which(BINARY), help="the mtgrep to ship (default: PATH)")
    parser.add_argument("arguments", nargs="+", metavar="ARGUMENTS", help="mtgrep's options and pattern")
    job = parser.parse_args()
    if job.binary is None:
        parser.error("mtgrep is not on PATH; name it with --binary")

    with tempfile.TemporaryDirectory() as folder:
        shipment = Path(folder)
        try:
            search = Search.parse(job.arguments).shipped(job.binary, shipment)
            # A faulty pattern is refused here, once, and not by every task.
            with spooled([]) as nothing, search.run(shipment, nothing, warns=True):
                pass
        except (SearchError, OSError) as error:
            print(f"{parser.prog}: {error}", file=sys.stderr)
            return 2
        run_job(search, shipment, job.input, job.output)
    return 0


if __name__ == "__main__":
    sys.exit(main())
