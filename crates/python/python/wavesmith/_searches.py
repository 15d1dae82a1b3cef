"""Evolving a level toward how it should play."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable

from . import _native
from ._levels import Job, Level, warn
from ._sources import Request, Source


def evolve(
    source: Source,
    *,
    objective: Callable[[Level], float | None] | None = None,
    seed: int | None = None,
    **settings: object,
) -> Level:
    """The best level that a search finds, by the `fitness` of the settings and by any `objective`.

    The objective gives a level a score, or None if it is unusable. More is better.
    """
    evolution, job = _prepared(source, settings, is_scored=objective is not None)
    scorer = None if objective is None else lambda made: _finite(objective(Level(job, made)))
    best, measures = evolution.run(job._seed(seed), scorer)
    warn(best.warnings)
    return Level(job, best, measures)


class Search:
    """The same search as a loop of your own, so that levels can be scored anywhere.

    With `algorithm="genetic"` it proposes a population at a time, and by default one level.
    """

    def __init__(self, source: Source, *, seed: int | None = None, **settings: object) -> None:
        evolution, self._job = _prepared(source, settings, is_scored=True)
        self._native = evolution.start(self._job._seed(seed))

    def ask(self) -> list[Level]:
        """The levels to score next."""
        return [Level(self._job, made) for made in self._native.ask()]

    def tell(self, scores: Iterable[float | None]) -> None:
        """Takes their scores, in their order."""
        self._native.tell([_finite(score) for score in scores])

    @property
    def best(self) -> Level | None:
        """The best usable level so far."""
        best = self._native.best()
        return None if best is None else Level(self._job, *best)


def _prepared(source: Source, settings: dict[str, object], is_scored: bool) -> tuple[_native.Evolution, Job]:
    request = Request.of(source, settings)
    evolution = _native.Evolution(request.native(), is_scored)
    job = Job._of(request, evolution.levels())
    warn(job._native.warnings())
    return evolution, job


def _finite(score: float | None) -> float | None:
    return float(score) if score is not None and math.isfinite(score) else None
