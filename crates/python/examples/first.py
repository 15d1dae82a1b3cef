"""Prints the level that a recipe gives for a seed: python first.py RECIPE SEED."""

import sys

import wavesmith

level = wavesmith.generate(sys.argv[1], seed=int(sys.argv[2]))
print(level, end="")
