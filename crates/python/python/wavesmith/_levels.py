"""Jobs, their levels and their worlds."""

from __future__ import annotations

import json
import os
import secrets
import warnings
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._errors import InputError, WavesmithWarning
from ._sources import Request, Source, name_of

# A notebook shows a smaller picture enlarged to about this many pixels across.
_WATCHABLE = 400


class Job:
    """A source that has been learned from, ready to make any number of levels, on any thread."""

    def __init__(self, source: Source, **settings: object) -> None:
        request = Request.of(source, settings)
        self._begin(request, _native.Job(request.native()))
        warn(self._native.warnings())

    def _begin(self, request: Request, native: _native.Job) -> None:
        self._request = request
        self._native = native
        self._names = tuple(native.names())
        self._shape = native.shape()
        self._values = request.table(self._names)

    @classmethod
    def _of(cls, request: Request, native: _native.Job) -> Job:
        job = cls.__new__(cls)
        job._begin(request, native)
        return job

    def generate(self, seed: int | None = None) -> Level:
        """The level for `seed`, or else for the recipe's or a random one."""
        made = self._native.generate(self._seed(seed))
        if made.warnings:
            warn(made.warnings)
        return Level(self, made)

    def _seed(self, seed: int | None) -> int:
        seed = self._native.seed if seed is None else seed
        if seed is not None and not 0 <= seed < 2**64:
            raise InputError(f"a seed is from 0 to {2**64 - 1}, and not {seed}")
        return secrets.randbelow(1_000_000) if seed is None else seed

    @cached_property
    def _portable(self) -> Request:
        return self._request.carrying(self._native.files())

    def __reduce__(self) -> tuple[Any, ...]:
        return _job_for, (self._portable,)


def _job_for(request: Request) -> Job:
    return Job._of(request, _learned(request))


@lru_cache(maxsize=8)
def _learned(request: Request) -> _native.Job:
    """A worker gets a job with every level, and should learn its rules only once."""
    return _native.Job(request.native())


@dataclass(frozen=True)
class Object:
    """One of Tiled's objects or LDtk's entities. Its place and its size are in pixels."""

    name: str
    class_: str
    layer: str
    x: float
    y: float
    width: float
    height: float
    properties: dict[str, Any]


class Level:
    """A level that satisfies every rule and constraint. It never changes."""

    def __init__(self, job: Job, native: _native.Level, measures: Iterable[tuple[str, float]] = ()) -> None:
        self._job = job
        self._native = native
        self.measures = dict(measures)
        """For the result of a search: its `fitness`, and each measure that was taken."""

    @property
    def seed(self) -> int:
        return self._native.seed

    @property
    def names(self) -> tuple[str, ...]:
        """The name of each tile, by its number."""
        return self._job._names

    @property
    def tiles(self) -> NDArray[Any]:
        """Rows from the top: in the values of the array that was the source, or else as numbers of tiles."""
        numbers = np.frombuffer(self._native.tiles(), "<u4").reshape(self._job._shape)
        return numbers.copy() if self._job._values is None else self._job._values.take(numbers, axis=0)

    @property
    def items(self) -> list[tuple[str, int, int]]:
        """The name, the column and the row of each thing that stands on a tile."""
        return [(self.names[item], x, y) for x, y, item in self._native.items()]

    @property
    def layers(self) -> list[tuple[str, NDArray[np.uint32]]]:
        """If the source is an editor's map: each layer's name, and its tiles in the editor's numbers."""
        return [
            (layer["name"], np.array(layer["tiles"], np.uint32).reshape(self._job._shape))
            for layer in self._scene["layers"]
        ]

    @property
    def objects(self) -> list[Object]:
        """If the source is an editor's map: the objects or the entities that it is written with."""
        return [Object(*fields.values()) for fields in self._scene["objects"]]

    @cached_property
    def _scene(self) -> Any:
        return json.loads(self._job._native.scene(self._native))

    def save(self, path: str | os.PathLike[str]) -> None:
        """Writes it in the format that the extension names."""
        self._job._native.save(self._native, path)

    def rework(self, area: tuple[int, int, int, int], seed: int | None = None) -> Level:
        """A copy in which the rectangle (x, y, width, height) has been made again."""
        return Level(self._job, self._job._native.reroll(self._native, area, self._job._seed(seed)))

    def paint(self, tile: object, places: Sequence[tuple[int, int]]) -> Level:
        """A copy with `tile`, a name or a value, at each (x, y), and with their surroundings made to fit."""
        return Level(self._job, self._job._native.paint(self._native, name_of(tile), places))

    def __str__(self) -> str:
        return self._job._native.text(self._native)

    def __repr__(self) -> str:
        return f"<Level of {'x'.join(map(str, reversed(self._job._shape)))} from seed {self.seed}>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]] | None:
        try:
            _, picture = self._job._native.encode(self._native, "level.png")[-1]
        except InputError:
            return None
        return picture, {"width": max(_WATCHABLE, int.from_bytes(picture[16:20], "big"))}

    def __reduce__(self) -> tuple[Any, ...]:
        made = self._native
        return _restored, (
            self._job,
            self.measures,
            made.seed,
            made.tiles(),
            made.items(),
            made.at,
            made.warnings,
        )


def _restored(job: Job, measures: dict[str, float], *parts: Any) -> Level:
    return Level(job, job._native.restore(*parts), measures.items())


class World:
    """The endless world of one seed. Its windows have the `size` of the settings."""

    def __init__(self, source: Source, *, seed: int | None = None, **settings: object) -> None:
        self._job = Job(source, **{"at": (0, 0), **settings})
        self.seed = self._job._seed(seed)
        self._native = self._job._native.world(self.seed)

    def window(self, x: int, y: int) -> Level:
        """The window whose top left is there. It is the same whatever was asked for before."""
        return Level(self._job, self._native.window((x, y)))

    def __getstate__(self) -> tuple[Job, int]:
        return self._job, self.seed

    def __setstate__(self, state: tuple[Job, int]) -> None:
        self._job, self.seed = state
        self._native = self._job._native.world(self.seed)


def generate(source: Source, *, seed: int | None = None, **settings: object) -> Level:
    """One level. For many, keep a `Job`."""
    if seed is not None and "voronoi" in settings:
        # The map is made from the seed too.
        settings["seed"] = seed
    return Job(source, **settings).generate(seed)


def score(level: Level | Source, *measures: str, **settings: object) -> dict[str, float | None]:
    """The measures of a walk through a level, a file or an array, and any others that are named.

    They need `walkable`, unless the level's own settings say what can be walked on.
    """
    if isinstance(level, Level):
        job = _learned(level._job._portable.under(settings)) if settings else level._job._native
        return dict(job.score(level._native, measures))
    request = Request.of(level, {"model": "adjacent", **settings})
    return dict(_native.score_file(request.native(), request.inputs[0], measures))


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        warnings.warn(message, WavesmithWarning, stacklevel=3)
