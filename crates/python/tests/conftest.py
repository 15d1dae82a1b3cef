from pathlib import Path

import numpy as np
import pytest

TEMPLATES = Path(__file__).parents[2] / "recipes/templates"


@pytest.fixture
def dungeon():
    return TEMPLATES / "dungeon/dungeon.txt"


@pytest.fixture
def coast():
    return TEMPLATES / "coast/coast.tmx"


@pytest.fixture
def sample(dungeon):
    """The same dungeon, with -5 for rock, 70 for floor and 900 for water."""
    return np.array(
        [[{"#": -5, ".": 70, "~": 900}[c] for c in row] for row in dungeon.read_text().split()], np.int16
    )
