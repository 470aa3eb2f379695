"""Mixed requests to a real server, each answer checked: python -m benchmarks.speed.http_load

It exits with status 1 if any answer is wrong.
"""

import argparse
import json
import math
import os
import platform
import random
import statistics
import sys
import time
from collections import defaultdict
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from http.client import HTTPConnection
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import cylcap
from benchmarks.pages import fill, paragraph, table
from benchmarks.served import served
from cylcap.web.limits import Limits

CLIENTS = 8
JSON = {"Content-Type": "application/json"}
OVERSIZED = json.dumps({"cylinder": " " * Limits.body_bytes}).encode()
TOO_MANY = json.dumps({"cylinders": [{}] * (Limits.batch + 1)}).encode()
BAD_VALUES = [-1, math.nan, math.inf, "thick", "5 kg", True, [1, 2], {"a": 1}, 10**400, "\ud800"]


class Case(NamedTuple):
    kind: str
    route: str
    body: Any
    status: int
    answer: Any
    """What the answer must hold."""


def cylinder(rng: random.Random) -> dict[str, Any]:
    """Of either load, stiffened or not, and in a trained domain or out of it."""
    fields = {
        "radius": rng.uniform(500, 2500),
        "thickness": rng.uniform(2, 20),
        "length": f"{rng.uniform(1, 12):.2f} m",
        "fy": rng.uniform(235, 460),
        "load": rng.choice(["bending", "bending", "axial"]),
    }
    stiffening = {"stiffeners": 5, "spacing": 450, "stiffener": "hss:60x40x4"}
    return fields | rng.choice([{}, {"quality": "A"}, {"imperfection": 2}, stiffening])


def predicted(fields: dict[str, Any], coverage: float = 0.95) -> dict[str, Any]:
    return cylcap.predict(cylcap.Cylinder(**fields), coverage=coverage).to_dict()


def one(rng: random.Random) -> Case:
    fields, coverage = cylinder(rng), rng.choice([0.9, 0.95])
    body = {"cylinder": fields, "coverage": coverage}
    return Case("one prediction", "predict", body, 200, predicted(fields, coverage))


def batch(rng: random.Random) -> Case:
    rows = [cylinder(rng) for _ in range(9)]
    results = []
    for row in rows:
        prediction = cylcap.predict(cylcap.Cylinder(**row))
        whole = prediction.to_dict()
        own = {name: whole[name] for name in (*prediction.columns(), "cylinder")}
        results.append(own | {"warnings": set(prediction.warnings), "error": None})
    bad = rng.randrange(10)
    rows.insert(bad, cylinder(rng) | {"fy": rng.choice(BAD_VALUES)})
    results.insert(bad, {"index": bad})
    answer = {"results": results, "failed": 1}
    return Case("batch of 10 with a bad row", "predict/batch", {"cylinders": rows}, 200, answer)


def rules(rng: random.Random) -> Case:
    fields = cylinder(rng)
    answer = cylcap.rules(cylcap.Cylinder(**fields)).to_dict()
    return Case("rules", "rules", {"cylinder": fields}, 200, answer)


def check(rng: random.Random) -> Case:
    fields = cylinder(rng)
    loads = {"moment": rng.uniform(0, 9000), "axial_force": rng.uniform(-500, 2000)}
    answer = cylcap.check(cylcap.Cylinder(**fields), **loads).to_dict()
    return Case("design check", "check", {"cylinder": fields, **loads}, 200, answer)


def impossible(rng: random.Random) -> Case:
    field = rng.choice(["radius", "thickness", "length", "fy", "nu", "load", "colour"])
    body = {"cylinder": cylinder(rng) | {field: rng.choice(BAD_VALUES)}}
    route = rng.choice(["predict", "check", "rules", "curve", "sensitivities", "solve", "optimize"])
    return Case("impossible cylinder", route, body, 422, {"field": field})


def broken(rng: random.Random) -> Case:
    text = json.dumps({"cylinder": cylinder(rng)}).encode()
    body = rng.choice([text[: rng.randrange(len(text))], b"\xff" + text, b"[" * 50_000])
    return Case("broken JSON", "predict", body, 400, {"field": "body"})


def oversized(rng: random.Random) -> Case:
    body, field = rng.choice([(OVERSIZED, "body"), (TOO_MANY, "cylinders")])
    return Case("oversized", "predict/batch", body, 413, {"field": field})


MIX: dict[Callable[[random.Random], Case], int] = {
    one: 48, batch: 8, rules: 7, check: 7, impossible: 20, broken: 8, oversized: 2,
}  # fmt: skip


def holds(found: Any, wanted: Any) -> bool:
    if isinstance(wanted, dict):
        return isinstance(found, dict) and all(
            key in found and holds(found[key], value) for key, value in wanted.items()
        )
    if isinstance(wanted, list):
        return len(found) == len(wanted) and all(map(holds, found, wanted))
    if isinstance(wanted, set):
        return set(found) == wanted
    if isinstance(wanted, float):
        return found is not None and math.isclose(found, wanted, rel_tol=1e-9, abs_tol=1e-12)
    return found == wanted


def connect(url: str) -> closing[HTTPConnection]:
    return closing(HTTPConnection(urlsplit(url).netloc, timeout=120))


def send(url: str, cases: list[Case]) -> list[tuple[Case, bool, float]]:
    """In turn on one connection: each case, whether its answer was right, and its seconds."""
    outcomes = []
    with connect(url) as connection:
        for case in cases:
            body = case.body if isinstance(case.body, bytes) else json.dumps(case.body).encode()
            started = time.perf_counter()
            connection.request("POST", f"/v1/{case.route}", body, JSON)
            response = connection.getresponse()
            text, seconds = response.read(), time.perf_counter() - started
            right = response.status == case.status and holds(json.loads(text), case.answer)
            outcomes.append((case, right, seconds))
    return outcomes


def mixed(url: str, count: int) -> list[tuple[Case, bool, float]]:
    rng = random.Random(0)
    cases = [make(rng) for make in rng.choices(list(MIX), list(MIX.values()), k=count)]
    with ThreadPoolExecutor(CLIENTS) as pool:
        shares = pool.map(lambda client: send(url, cases[client::CLIENTS]), range(CLIENTS))
        return [outcome for share in shares for outcome in share]


def beside_a_solve(url: str, count: int = 500) -> list[tuple[Case, bool, float]]:
    """One client, first alone and then while the solver starts up and compiles."""
    rng = random.Random(1)
    cases = [one(rng) for _ in range(count)]
    body = {"cylinder": cylinder(rng)}
    refused = Case("one client: a second solve, refused", "solve", body, 429, {"field": "solver"})
    outcomes = send(url, [case._replace(kind="one client: prediction") for case in cases])
    with connect(url) as solving:
        solving.request("POST", "/v1/solve", json.dumps(body).encode(), JSON)
        during = [case._replace(kind="one client: prediction during a solve") for case in cases]
        # The refusals come last, so they also show that the solve was running throughout.
        return outcomes + send(url, [*during, *[refused] * 20])


def machine() -> str:
    load = f", at a load average of {os.getloadavg()[0]:.1f}" if hasattr(os, "getloadavg") else ""
    return f"{os.cpu_count()} {platform.machine()} cores{load}."


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--requests", type=int, default=10_000)
    parser.add_argument("--write", action="store_true", help="put a summary in the manual")
    args = parser.parse_args()
    with served() as url:
        outcomes = mixed(url, args.requests) + beside_a_solve(url)
    by_kind = defaultdict(list)
    for case, right, seconds in outcomes:
        by_kind[case.kind].append((right, 1e3 * seconds))

    rows, medians = [], {}
    for kind, found in by_kind.items():
        passed, times = sum(ok for ok, _ in found), sorted(each for _, each in found)
        medians[kind] = f"{statistics.median(times):.1f} ms"
        slow = f"{times[int(0.99 * len(times))]:.0f} ms"
        rows.append([kind, len(found), passed, medians[kind], slow])
    print(table(["request", "sent", "right", "median", "99th percentile"], rows))
    wrong = sum(not right for _, right, _ in outcomes)
    if args.write:
        text = paragraph(
            f"`python -m benchmarks.speed.http_load --write` sends {args.requests:,} mixed",
            f"requests to a server from {CLIENTS} clients at once, on {machine()}",
            f"It finds {wrong} wrong answers. By the clock, a prediction takes a median of",
            f"{medians['one prediction']} then, {medians['one client: prediction']} alone, and",
            f"{medians['one client: prediction during a solve']} beside a solve.",
        )
        fill("docs/reference/speed.md", "http", {"load": text})
    return int(wrong > 0)


if __name__ == "__main__":
    sys.exit(main())
