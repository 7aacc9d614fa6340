"""Too slow: tries every run."""

from itertools import accumulate

input()
a: list[int] = [int(word) for word in input().split()]
best: int = max(max(accumulate(a[first:])) for first in range(len(a)))
print(best)
