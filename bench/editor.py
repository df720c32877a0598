#!/usr/bin/env python3
"""Times `hae lsp` from an edit in the last proof of a 2,000-line file to its diagnostics, beside `hae check`.

The edits put a `?` for the proof's last part and take it out again, and each must give the right diagnostics. An edit
is compared with `hae check` on the whole file in two ways:

    clock   the median time from sending the edit to having read its diagnostics, over that of the check
    cpu     the server's mean CPU time for an edit, over that of the check; a busy machine disturbs this less

The last line is `summary: status=ok|failed WORKLOAD/WAY=RATIO ...`. The exit status is 1 if an answer is wrong or a
ratio is above 0.1.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any

import generate
from compare import Command, Failure, execute, measure

LINES = 2_000
EDITS = 400
CHECKS = 7
TARGET = 0.1

WORKLOADS: dict[str, Callable[[int], generate.Text]] = {"arith": generate.arith, "terms": generate.terms}

# The last theorem of each file, around the part that is edited.
BEFORE, PROOF, AFTER = "theorem last : forall n. exists m. n < m := fun n => (n + 1, ", "by arith", ");"


class Server:
    """`hae lsp`, with one document open."""

    def __init__(self, hae: Path, file: Path) -> None:
        self.process = subprocess.Popen((hae, "lsp"), stdin=subprocess.PIPE, stdout=subprocess.PIPE)
        self.uri, self.version = file.as_uri(), 0
        self.send({"id": 0, "method": "initialize", "params": {"capabilities": {}}})
        self.receive()
        document = {"uri": self.uri, "languageId": "hae", "version": 0, "text": file.read_text()}
        self.send({"method": "textDocument/didOpen", "params": {"textDocument": document}})
        self.expect([])

    def send(self, message: dict[str, object]) -> None:
        assert self.process.stdin
        body = json.dumps({"jsonrpc": "2.0", **message}).encode()
        self.process.stdin.write(b"Content-Length: %d\r\n\r\n%s" % (len(body), body))
        self.process.stdin.flush()

    def receive(self) -> dict[str, Any]:
        assert self.process.stdout
        header = self.process.stdout.readline() + self.process.stdout.readline()
        if not header:
            raise Failure("the server has ended")
        message: dict[str, Any] = json.loads(self.process.stdout.read(int(header.split(b":")[1])))
        return message

    def expect(self, codes: list[str]) -> None:
        news = self.receive()["params"]
        if news["version"] != self.version or [each["code"] for each in news["diagnostics"]] != codes:
            raise Failure(f"expected {codes} for version {self.version}, but got {news!s:.300}")

    def edit(self, line: int, old: str, new: str, codes: list[str]) -> None:
        self.version += 1
        start, end = ({"line": line, "character": len(BEFORE) + length} for length in (0, len(old)))
        changes = [{"range": {"start": start, "end": end}, "text": new}]
        document = {"uri": self.uri, "version": self.version}
        self.send({"method": "textDocument/didChange", "params": {"textDocument": document, "contentChanges": changes}})
        self.expect(codes)

    def cpu_seconds(self) -> float:
        """That of all the threads of the server and its worker so far. Linux counts it in nanoseconds here."""
        workers = subprocess.check_output(("pgrep", "-P", str(self.process.pid)), text=True).split()
        folders = (Path(f"/proc/{pid}/task") for pid in (self.process.pid, *workers))
        threads = (thread for folder in folders for thread in folder.glob("*/schedstat"))
        return sum(int(thread.read_text().split()[0]) for thread in threads) / 1e9


def lines_of(make: Callable[[int], generate.Text]) -> list[str]:
    """Whole theorems that fill about `LINES` lines."""
    sample = 100
    count = (LINES - 1) * sample // make(sample).hae.count("\n")
    return [*make(count).hae.splitlines(), BEFORE + PROOF + AFTER]


def elapsed(work: Callable[[], object]) -> float:
    started = time.perf_counter()
    work()
    return time.perf_counter() - started


def compare(name: str, hae: Path, folder: Path) -> dict[str, float]:
    lines, file = lines_of(WORKLOADS[name]), folder / f"{name}.hae"
    file.write_text("\n".join(lines) + "\n")
    check = Command((str(hae), "check", file.name), folder)
    check_cpu = measure(check).seconds
    check_clock = statistics.median(elapsed(partial(execute, check)) for _ in range(CHECKS))
    server = Server(hae, file)
    try:
        edits, cpu_before = [(PROOF, "?", ["hole"]), ("?", PROOF, [])] * (EDITS // 2), server.cpu_seconds()
        clock = statistics.median(elapsed(partial(server.edit, len(lines) - 1, *edit)) for edit in edits)
        cpu = (server.cpu_seconds() - cpu_before) / EDITS
    finally:
        server.process.kill()
        server.process.wait()
    ways = {"clock": (clock, check_clock), "cpu": (cpu, check_cpu)}
    for way, (edit, fresh) in ways.items():
        figures = f"edit {edit * 1e3:7.2f} ms | check {fresh * 1e3:8.2f} ms | ratio {edit / fresh:.3g}"
        print(f"{name:8}{len(lines):5} lines  {way:7}{figures}", flush=True)
    return {f"{name}/{way}": edit / fresh for way, (edit, fresh) in ways.items()}


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hae", metavar="PATH", default="hae", help="the hae binary")
    program = parser.parse_args().hae
    hae = Path(os.path.abspath(shutil.which(program) or parser.error(f"cannot run {program}")))
    try:
        with tempfile.TemporaryDirectory() as folder:
            ratios = {way: it for name in WORKLOADS for way, it in compare(name, hae, Path(folder)).items()}
    except Failure as failure:
        print(f"FAILED: {failure}\nsummary: status=failed")
        return 1
    failed = max(ratios.values()) > TARGET
    print(f"summary: status={'failed' if failed else 'ok'}", *(f"{name}={it:.4g}" for name, it in ratios.items()))
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
