# A Kattis problem with holes in its tests, for `olympack review`.
# Given n numbers, print the greatest sum of one or more consecutive ones.
name: Best stretch
limits:
  time_limit: 1
  memory: 256
