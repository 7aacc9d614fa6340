def inversions(a: list[int]) -> int:
    return sum(earlier > later for place, later in enumerate(a) for earlier in a[:place])
