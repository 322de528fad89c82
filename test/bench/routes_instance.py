#!/usr/bin/env python3
"""Write a junction as the tables paths and terminals: routes_instance.py KIND TRAINS OUT.db."""

import itertools
import random
import sqlite3
import sys
from collections.abc import Callable, Iterator

Path = tuple[int, int, int, list[int]]  # train, path, weight, vertices
Junction = tuple[list[Path], list[int]]  # with the terminals in their order

COLUMNS = 8  # of a throat
SHIFT = 12  # the most lines that a train moves over in it


def throat(count: int, choices: int, rng: random.Random) -> Junction:
    """Trains cross a grid from west to east, and change lines in two of its columns."""

    def walk(lines: list[int]) -> Iterator[int]:
        for column, (start, end) in enumerate(itertools.pairwise(lines)):
            step = 1 if end >= start else -1
            for line in range(start, end + step, step):
                yield (line + SHIFT) * COLUMNS + column

    exits = sorted(range(count), key=lambda line: line + SHIFT * rng.random())
    names = rng.sample(range(count), count)
    paths = []
    for entry, leave in enumerate(exits):
        for path in range(choices):
            first, second = sorted(rng.sample(range(1, COLUMNS + 1), 2))
            middle = rng.randint(min(entry, leave) - 2, max(entry, leave) + 2)
            lines = [entry] * first + [middle] * (second - first) + [leave] * (COLUMNS + 1 - second)
            vertices = [-1 - entry, *walk(lines), -1 - count - leave]
            paths.append((names[entry], path, rng.randint(1, 100), vertices))
    return paths, [-1 - line for line in (*range(count), *reversed(range(count, 2 * count)))]


def chords(count: int, ends: list[int], rng: random.Random) -> Junction:
    """Straight tracks between the given points of a circle, with a vertex where two cross."""
    spans = sorted(sorted(ends[2 * train : 2 * train + 2]) for train in range(count))
    crossings: list[list[int]] = [[] for _ in spans]
    vertices = itertools.count(2 * count)
    for (a, (_, a_high)), (b, (b_low, b_high)) in itertools.combinations(enumerate(spans), 2):
        if b_low < a_high < b_high:
            crossings[a].append(next(vertices))
            crossings[b].append(crossings[a][-1])
    names = rng.sample(range(count), count)
    paths = [
        (names[train], 0, rng.randint(1, 100), [low, *crossings[train], high])
        for train, (low, high) in enumerate(spans)
    ]
    return paths, list(range(2 * count))


def star(count: int, rng: random.Random) -> Junction:
    """Each chord joins the first free point to one of the next hundred."""
    free = list(range(2 * count))
    ends = []
    while free:
        ends += [free.pop(0), free.pop(rng.randrange(min(len(free), 100)))]
    return chords(count, ends, rng)


def two_ways(count: int, rng: random.Random) -> Junction:
    """Each train has a path that is free if all take theirs, and one that meets three others."""
    free = [rng.randrange(2) for _ in range(count)]
    paths = [
        (train, path, 1, [train] if path == free[train] else rng.sample(range(count), 3))
        for train in range(count)
        for path in range(2)
    ]
    return paths, []


def domino(count: int, _: random.Random) -> Junction:
    """One platform too few, and each train can use two neighbours: the core is every train."""
    paths = [
        (train, path, 1, [train + path])
        for train in range(count)
        for path in range(2)
        if 0 < train + path < count
    ]
    return paths, []


def hub(count: int, rng: random.Random) -> Junction:
    """Every path passes one switch."""
    paths = [
        (train, path, rng.randint(1, 100), [1 + train, 0, 1 + count + rng.randrange(count)])
        for train in range(count)
        for path in range(2)
    ]
    return paths, []


KINDS: dict[str, Callable[[int, random.Random], Junction]] = {
    "throat": lambda count, rng: throat(count, 3, rng),
    "lanes": lambda count, rng: throat(count, 1, rng),
    "star": star,
    "two_ways": two_ways,
    "domino": domino,
    "hub": hub,
}


def main(kind: str, count: str, file: str) -> None:
    paths, terminals = KINDS[kind](int(count), random.Random(1))
    with sqlite3.connect(file) as db:
        db.execute("CREATE TABLE paths(train, path, weight, seq, vertex)")
        db.execute("CREATE TABLE terminals(position, vertex)")
        db.executemany(
            "INSERT INTO paths VALUES (?, ?, ?, ?, ?)",
            ((*path[:3], *place) for path in paths for place in enumerate(path[3])),
        )
        db.executemany("INSERT INTO terminals VALUES (?, ?)", enumerate(terminals))


if __name__ == "__main__":
    main(*sys.argv[1:])
