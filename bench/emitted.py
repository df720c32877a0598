#!/usr/bin/env python3
"""Times the programs that `hae extract --main` writes beside Coq's extraction to OCaml with Zarith.

The sizes, the peer and the method are those of compare.py. Both sides must print the same numbers.
A ratio is emitted / Coq, so lower is better. The last line is

    summary: status=ok|failed unit=ratio WORKLOAD/TARGET=FIGURE ...
"""

from __future__ import annotations

import argparse
import shutil
import sys
import tempfile
from pathlib import Path

import compare
from compare import Command, Failure

# A whole program takes only numerals, so this one makes its own list.
SORT = """import "sort.hae";
theorem sort_scrambled : forall n. exists s: List. Sorted(s) /\\ Permutation(s, scrambled(n)) :=
  fun n => sort(scrambled(n));
"""

# The file, the theorem and the arguments.
WORKLOADS: dict[str, tuple[str, str, tuple[str, ...]]] = {
    "divmod": ("divmod.hae", "divmod", (str(10**7), "7")),
    "isqrt": ("isqrt.hae", "isqrt", (str(10**7),)),
    "sort": ("sort_scrambled.hae", "sort_scrambled", ("5000",)),
}

# Where the program goes, how it is built, and how it is run.
TARGETS: dict[str, tuple[str, tuple[str, ...], tuple[str, ...]]] = {
    "ocaml": ("main.ml", (*compare.OCAMLOPT, "main.ml", "-o", "run"), ("./run",)),
    "rust": (
        "program",
        ("cargo", "build", "--release", "--quiet", "--manifest-path", "program/Cargo.toml", "--target-dir", "target"),
        ("target/release/program",),
    ),
    "haskell": ("Main.hs", ("ghc", "-v0", "-O", "Main.hs", "-o", "run"), ("./run",)),
    "scheme": ("main.ss", ("true",), ("scheme", "--program", "main.ss")),
}


def ratio(hae: str, workload: str, target: str, folder: Path) -> float:
    """Prints one row. The workloads of a target share its folder, so Cargo builds the dependencies once."""
    file, theorem, arguments = WORKLOADS[workload]
    output, build, run = TARGETS[target]
    compare.execute(Command((hae, "extract", file, theorem, "--to", target, "--main", "-o", output), folder))
    compare.execute(Command(build, folder))
    peer = compare.measure(Command(("./run", workload, *arguments), compare.extracted("Binary")))
    ours = compare.measure(Command((*run, *arguments), folder))
    if compare.numbers(ours.output) != compare.numbers(peer.output):
        raise Failure(f"answers differ: emitted {ours.output:.60}, peer {peer.output:.60}")
    figure = ours.seconds / peer.seconds
    row = f"{workload:10}{target:10}peer {compare.describe(peer)} | emitted {compare.describe(ours)}"
    print(f"{row} | ratio {figure:.3g}", flush=True)
    return figure


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hae", metavar="PATH", required=True, help="the hae binary")
    parser.add_argument("--to", nargs="+", choices=TARGETS, default=["ocaml", "rust"], help="default: ocaml rust")
    options = parser.parse_args()
    for tool in ("time", "coqc", "ocamlfind", options.hae):
        if not shutil.which(tool):
            parser.error(f"cannot run {tool}")
    hae = str(Path(shutil.which(options.hae) or options.hae).resolve())

    figures: dict[str, str] = {}
    for target in options.to:
        with tempfile.TemporaryDirectory() as name:
            folder = Path(shutil.copytree(compare.DEFAULT_CASES, name, dirs_exist_ok=True))
            (folder / "sort_scrambled.hae").write_text(SORT)
            for workload in WORKLOADS:
                try:
                    figures[f"{workload}/{target}"] = f"{ratio(hae, workload, target, folder):.4g}"
                except Failure as failure:
                    print(f"{workload:10}{target:10}FAILED: {failure}", flush=True)
                    figures[f"{workload}/{target}"] = "failed"

    return compare.summarise(figures)


if __name__ == "__main__":
    sys.exit(main())
