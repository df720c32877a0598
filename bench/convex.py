#!/usr/bin/env python3
"""Times the Convex Angle theorem on random points, after confirming each answer with exact determinants.

The peer is five starts of coqc, which 1,000 points must not exceed. Times are measured as in compare.py. The growth
is the exponent e with which the time, or the number of the engine's steps, has grown as n^e since the row before.
The last line is

    summary: status=ok|failed unit=ratio convex/POINTS=FIGURE ...

The exit status is 1 if a run failed or gave a wrong answer.
"""

from __future__ import annotations

import argparse
import json
import math
import random
import shutil
import sys
from dataclasses import dataclass
from pathlib import Path

import compare
from compare import Command, Failure, Measurement

EXAMPLE = compare.HERE.parent / "examples" / "convex_angle.hae"
STARTS = 5
REACH = 10**9  # Wide enough that no three of the points are likely to be on a line.

Point = tuple[int, int]


@dataclass(frozen=True)
class Result:
    count: int
    measurement: Measurement
    backtracks: int
    steps: int


def random_points(count: int, seed: int) -> list[Point]:
    generator = random.Random(seed)
    return [(generator.randrange(REACH), generator.randrange(REACH)) for _ in range(count)]


def holds_all(points: list[Point], i: int, j: int, k: int) -> bool:
    """Whether the angle at `i` from `j` to `k` is less than π, and has all the other points inside."""

    def left(q: int, r: int) -> bool:
        (px, py), (qx, qy), (rx, ry) = points[i], points[q], points[r]
        return (qx - px) * (ry - py) > (rx - px) * (qy - py)

    return left(j, k) and all(left(j, p) and left(p, k) for p in range(len(points)) if p not in (i, j, k))


def run(hae: Path, count: int, seed: int) -> Result:
    points = random_points(count, seed)
    folder = compare.built("convex", {"points.csv": "x,y\n" + "".join(f"{x},{y}\n" for x, y in points)})
    call = ("run", str(EXAMPLE), "convex_angle_of_points", str(count - 1), "--search", "200", "--json", "--stats")
    parameters = ("--param", "px=@points.csv:x", "--param", "py=@points.csv:y")
    measurement = compare.measure(Command((str(hae), *call, *parameters), folder))
    answer = json.loads(measurement.output)
    i, j, k = (int(witness["value"]) for witness in answer["witnesses"][:3])
    if answer["status"] != "final" or not holds_all(points, i, j, k):
        raise Failure(f"the angle at {i} from {j} to {k} is not a final answer that holds all the points")
    return Result(count, measurement, answer["backtracks"], answer["stats"]["steps"])


def growth(before: Result, after: Result) -> str:
    base = after.count / before.count
    time, steps = after.measurement.seconds / before.measurement.seconds, after.steps / before.steps
    return f" | growth: time {math.log(time, base):.2f}, steps {math.log(steps, base):.2f}"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("--hae", metavar="PATH", required=True, help="the hae binary")
    parser.add_argument("--seed", metavar="N", type=int, default=1, help="of the random points")
    parser.add_argument("counts", metavar="POINTS", type=int, nargs="*", default=[1_000, 3_000, 10_000])
    options = parser.parse_args()
    for tool in ("time", "coqc", options.hae):
        if not shutil.which(tool):
            parser.error(f"cannot run {tool}")
    if min(options.counts) < 3:
        parser.error("an angle needs three points")
    hae = Path(shutil.which(options.hae) or options.hae).resolve()

    peer = STARTS * compare.measure(next(compare.startup()).peer).seconds
    print(f"{STARTS} starts of coqc {peer:.3f} s", flush=True)
    figures: dict[int, str] = {}
    before: Result | None = None
    for count in sorted(set(options.counts)):
        try:
            result = run(hae, count, options.seed)
        except Failure as failure:
            print(f"{count:6} points FAILED: {failure}", flush=True)
            figures[count] = "failed"
            continue
        figures[count] = f"{result.measurement.seconds / peer:.3g}"
        row = f"{count:6} points {compare.describe(result.measurement)} | ratio {figures[count]:7}"
        row += f"| {result.backtracks:2} backtracks {result.steps:11,} steps"
        print(row + (growth(before, result) if before else ""), flush=True)
        before = result

    return compare.summarise({f"convex/{count}": figure for count, figure in figures.items()})


if __name__ == "__main__":
    sys.exit(main())
