"""The same assignment as the reference's, found from the other side.

Each month the readings, least first, each go to the dearest meter that can take them.
"""

from __future__ import annotations

import sys
from array import array
from collections.abc import Sequence
from heapq import heappop, heappush

BITS: int = 20
MASK: int = (1 << BITS) - 1


def packed(numbers: list[int]) -> Sequence[int]:
    """Sorted, and side by side in memory: a sorted list's numbers are scattered, and slow to walk."""
    return array("q", sorted(numbers))


def least_charge(costs: list[int], starts: list[int], readings: list[int]) -> int | None:
    n = len(costs)
    # A meter is one number: its reading, and in the low bits how much cheaper than MASK it is.
    meters = packed([start << BITS | MASK - cost for start, cost in zip(starts, costs, strict=True)])
    for first in range(0, len(readings), n):
        waiting: list[int] = []
        served: list[int] = []
        place = 0
        for reading in packed(readings[first : first + n]):
            bound = reading << BITS | MASK
            while place < n and meters[place] <= bound:
                heappush(waiting, meters[place] & MASK)
                place += 1
            if not waiting:
                return None
            served.append(reading << BITS | heappop(waiting))
        meters = served
    at_end = sum((meter >> BITS) * (MASK - (meter & MASK)) for meter in meters)
    return at_end - sum(cost * start for cost, start in zip(costs, starts, strict=True))


def main() -> None:
    numbers = list(map(int, sys.stdin.buffer.read().split()))
    n = numbers[0]
    charge = least_charge(numbers[2 : 2 + n], numbers[2 + n : 2 + 2 * n], numbers[2 + 2 * n :])
    print("NIE" if charge is None else charge)


main()
