"""Wrong: when all numbers are negative, it takes the empty run."""

input()
a: list[int] = [int(word) for word in input().split()]
best: int = 0
here: int = 0
for value in a:
    here = max(here + value, value)
    best = max(best, here)
print(best)
