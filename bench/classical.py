#!/usr/bin/env python3
"""Finds the witnesses of the same classical proofs by learning, with continuations, and by normalisation.

Each answer is confirmed here. Times are measured as in compare.py. The exit status is 1 if a run failed or was wrong.
"""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from compare import HAE_TIMEOUT, HERE, Command, Failure, describe, measure

WAYS = {
    "learning": ("run", "--monad", "ir"),
    "continuations": ("run", "--monad", "cont"),
    "normalisation": ("normalize",),
}


@dataclass(frozen=True)
class Job:
    name: str
    call: tuple[str, ...]
    is_answer: Callable[[list[int]], bool]
    is_within_em1: bool = True


def descent(start: int) -> Job:
    call = ("examples/minimum.hae", "no_descent", "1", f"--param=f=fun x => {start} - x")
    return Job(f"{start} descents", call, lambda found: found[0] >= start)


def bisection(theorem: str, depth: int) -> Job:
    top = 2**depth - 1
    call = ("examples/bisection.hae", theorem, str(depth), str(top), f"--param=f=fun n => n % {top + 1}")
    return Job(f"{theorem} {depth}", call, lambda found: found[0] % (top + 1) == top)


def dickson(base: int) -> Job:
    """The digits of a number that counts down to 0, so that some sequence falls between any two places before that."""
    start, powers = base**3 - 1, {"f": 1, "g": base, "h": base**2}
    values = (f"--param={name}=fun n => ({start} - n) / {power} % {base}" for name, power in powers.items())
    call = ("stdlib/std/classical.hae", "dickson_three", *values)
    return Job(f"dickson_three {base}", call, lambda found: start <= found[0] < found[1])


def pigeonhole(colours: int) -> Job:
    def is_answer(found: list[int]) -> bool:
        return found[0] < found[1] < found[2] and len({place % colours for place in found}) == 1

    call = ("examples/subsequences.hae", "three_equal", str(colours), f"--param=f=fun n => n % {colours}")
    return Job(f"three_equal {colours}", call, is_answer, is_within_em1=False)


JOBS = [descent(1000), dickson(8), bisection("tested_late", 20), bisection("tested_early", 20), pigeonhole(20)]


def row(hae: Path, job: Job, way: tuple[str, ...]) -> str:
    result = measure(Command((str(hae), *way, *job.call, "--json"), HERE.parent, HAE_TIMEOUT))
    answer = json.loads(result.output)
    if not job.is_answer([int(witness["value"]) for witness in answer["witnesses"]]):
        raise Failure("the answer is wrong")
    if "backtracks" in answer:
        return f"{describe(result)} | {answer['backtracks']:,} backtracks"
    return f"{describe(result)} | {sum(answer['steps'].values()):,} reductions"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hae", metavar="PATH", type=Path, required=True, help="the hae binary")
    hae = parser.parse_args().hae.resolve()
    failed = False
    for job in JOBS:
        for name, way in WAYS.items():
            if name == "learning" and not job.is_within_em1:
                continue
            try:
                print(f"{job.name:18}{name:15}{row(hae, job, way)}", flush=True)
            except Failure as failure:
                print(f"{job.name:18}{name:15}FAILED: {failure}", flush=True)
                failed = True
    return int(failed)


if __name__ == "__main__":
    sys.exit(main())
