from solution import inversions

input()
print(inversions([int(word) for word in input().split()]))
