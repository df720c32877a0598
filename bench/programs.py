#!/usr/bin/env python3
"""Times ordinary programs beside their twins in OCaml with Zarith, after checking that they give the same answer.

Each is `main` of a file in programs/, under `hae eval`, so its time includes checking and compiling. The twin's does
not. Times are measured as in compare.py. The exit status is 1 if a program takes over 1.5 times its twin's time, or
more than 20 MB and three times its memory, or if the geometric mean of the ratios is above 0.8.
"""

from __future__ import annotations

import argparse
import statistics
import sys
from pathlib import Path

from compare import HAE_TIMEOUT, HERE, OCAMLOPT, Command, Failure, built, describe, measure, summarise

SIZES = {
    "queens": 12,
    "msort": 250_000,
    "collatz": 150_000,
    "modpow": 30_000,
    "bst": 150_000,
    "pidigits": 2_500,
    "trees": 150,
    "redblack": 250_000,
    "sieve": 60_000,
    "interpret": 5_000,
    "closures": 20_000,
    "knapsack": 120,
    "permute": 60,
    "binomial": 200_000,
}
WORST_RATIO = 1.5
WORST_MEAN = 0.8
PROGRAMS = HERE / "programs"
PRINT = "let () = print_endline (Z.to_string (main (Z.of_string Sys.argv.(1))))\n"


def compare(name: str, hae: Path, engine: list[str]) -> float:
    twin = "".join((PROGRAMS / f"{part}.ml").read_text() for part in ("prelude", name)) + PRINT
    folder = built(name, {"twin.ml": twin}, (*OCAMLOPT, "twin.ml", "-o", "run"))
    theirs = measure(Command(("sh", "-c", f"ulimit -s $(ulimit -Hs); exec ./run {SIZES[name]}"), folder))
    ours = measure(Command((str(hae), "eval", f"{name}.hae", f"main({SIZES[name]})", *engine), PROGRAMS, HAE_TIMEOUT))
    if ours.output != theirs.output:
        raise Failure(f"hae gives {ours.output[:40]!r}, and the twin {theirs.output[:40]!r}")
    ratio = ours.seconds / theirs.seconds
    print(f"{name:10} twin {describe(theirs)} | hae {describe(ours)} | ratio {ratio:.2f}", flush=True)
    if not engine and (ratio > WORST_RATIO or ours.peak_mb > 20 + 3 * theirs.peak_mb):
        raise Failure("it takes too much time or memory")
    return ratio


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hae", metavar="PATH", type=Path, required=True)
    parser.add_argument("--engine", help="another engine than the default, for which there are no targets")
    parser.add_argument("names", metavar="PROGRAM", nargs="*", help=f"some of: {', '.join(SIZES)}")
    options = parser.parse_args()
    if unknown := set(options.names) - set(SIZES):
        parser.error(f"there is no program {unknown.pop()}")
    engine = ["--engine", options.engine] if options.engine else []

    ratios: dict[str, float] = {}
    failed: dict[str, str] = {}
    for name in options.names or SIZES:
        try:
            ratios[name] = compare(name, options.hae.resolve(), engine)
        except Failure as failure:
            print(f"{name:10} FAILED: {failure}", flush=True)
            failed[name] = "failed"
    figures = {name: f"{ratio:.2f}" for name, ratio in ratios.items()} | failed
    if not failed:
        mean = statistics.geometric_mean(ratios.values())
        figures["mean"] = f"{mean:.2f}" if engine or mean <= WORST_MEAN else "failed"
    return summarise(figures)


if __name__ == "__main__":
    sys.exit(main())
