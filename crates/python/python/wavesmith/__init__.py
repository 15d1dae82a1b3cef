"""Makes game levels with Wave Function Collapse, design constraints and evolution.

A source is a path, a list of paths, or a NumPy array whose values are tiles. Settings are the keys of a
recipe, such as `size=(30, 20)` or `constraint=[{"kind": "connected", "tiles": "."}]`.
"""

from ._errors import GaveUp, InputError, Unsatisfiable, WavesmithError, WavesmithWarning
from ._levels import Job, Level, Object, World, generate, score
from ._searches import Search, evolve

__all__ = [
    "GaveUp",
    "InputError",
    "Job",
    "Level",
    "Object",
    "Search",
    "Unsatisfiable",
    "WavesmithError",
    "WavesmithWarning",
    "World",
    "evolve",
    "generate",
    "score",
]
