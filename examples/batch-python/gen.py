"""Prints COUNT numbers from LEAST to LARGEST."""

import random
import sys

count, least, largest, seed = map(int, sys.argv[1:])
random.seed(seed)
print(count)
print(*(random.randint(least, largest) for _ in range(count)))
