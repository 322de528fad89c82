"""Solve a table of paths with CP-SAT: routes_peer.py max|decide|rounds INSTANCE.db SECONDS.

A vertex is one constraint, however many paths pass it. Only the solve is timed. Prints the lesser
of its CPU and wall seconds, the best objective, and 1 if that is proved or else 0.
"""

import sqlite3
import sys
import time
from collections import defaultdict

from ortools.sat.python import cp_model

Path = tuple[int, int]


def read(file: str) -> tuple[dict[Path, int], list[tuple[Path, ...]]]:
    """The weight of each path, and the paths at each vertex that several trains pass."""
    weights = {}
    through = defaultdict(set)
    rows = sqlite3.connect(file).execute("SELECT train, path, weight, vertex FROM paths")
    for train, path, weight, vertex in rows:
        weights[train, path] = weight
        through[vertex].add((train, path))
    shared = {tuple(sorted(paths)) for paths in through.values()}
    return weights, sorted(paths for paths in shared if paths[0][0] != paths[-1][0])


def build(problem: str, file: str) -> cp_model.CpModel:
    weights, vertices = read(file)
    model = cp_model.CpModel()
    if problem == "rounds":  # for one path a train
        rounds = {path: model.NewIntVar(1, len(weights), "") for path in weights}
        last = model.NewIntVar(max(map(len, vertices)), len(weights), "")
        for paths in vertices:
            model.AddAllDifferent(rounds[path] for path in paths)
        model.AddMaxEquality(last, rounds.values())
        model.Minimize(last)
        return model
    chosen = {path: model.NewBoolVar("") for path in weights}
    trains = defaultdict(list)
    for path, variable in chosen.items():
        trains[path[0]].append(variable)
    for variables in trains.values():
        (model.AddExactlyOne if problem == "decide" else model.AddAtMostOne)(variables)
    for paths in vertices:
        model.AddAtMostOne(chosen[path] for path in paths)
    if problem == "max":
        model.Maximize(sum(weights[path] * variable for path, variable in chosen.items()))
    return model


def main(problem: str, file: str, seconds: str) -> None:
    model = build(problem, file)
    solver = cp_model.CpSolver()
    solver.parameters.max_time_in_seconds = float(seconds)
    solver.parameters.num_search_workers = 8
    begin_cpu, begin = time.process_time(), time.perf_counter()
    status = solver.Solve(model)
    used = min(time.process_time() - begin_cpu, time.perf_counter() - begin)
    found = status in (cp_model.OPTIMAL, cp_model.FEASIBLE)
    value = round(solver.ObjectiveValue()) if found and problem != "decide" else int(found)
    print(used, value, int(status in (cp_model.OPTIMAL, cp_model.INFEASIBLE)))


if __name__ == "__main__":
    main(*sys.argv[1:])
