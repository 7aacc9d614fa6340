"""The best run that ends here is this number, alone or after the best run before it."""

input()
a: list[int] = [int(word) for word in input().split()]
best: int = a[0]
here: int = 0
for value in a:
    here = max(here + value, value)
    best = max(best, here)
print(best)
