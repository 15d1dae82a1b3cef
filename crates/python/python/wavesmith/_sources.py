"""Turns paths, arrays and keyword arguments into what the library takes, and tiles back into values."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from ._errors import InputError

One: TypeAlias = "str | os.PathLike[str] | NDArray[Any]"
Source: TypeAlias = "One | Sequence[One]"

# The keys under which a number is the name of a tile.
_NAMING = {"tile", "tiles", "walkable", "unknown", "on", "around", "needs", "reach", "pair", "start", "goal"}


@dataclass(frozen=True)
class Request:
    """All that a job is made from. It pickles, and equal ones make equal jobs."""

    inputs: tuple[str, ...]
    files: tuple[tuple[str, bytes], ...]
    settings: str
    # By the name of a tile that came from an array.
    values: Mapping[str, NDArray[Any]] = field(compare=False)

    @classmethod
    def of(cls, source: Source, settings: Mapping[str, object]) -> Request:
        inputs: list[str] = []
        files: list[tuple[str, bytes]] = []
        values: dict[str, NDArray[Any]] = {}
        for one in [source] if isinstance(source, str | os.PathLike | np.ndarray) else source:
            if isinstance(one, np.ndarray):
                inputs.append(os.path.abspath(f"<array {len(inputs) + 1}>.json"))
                files.append((inputs[-1], _level_file(one, values)))
            elif isinstance(one, str | os.PathLike):
                inputs.append(os.path.abspath(one))
            else:
                raise InputError(f"a source is a path or a NumPy array, and not a {type(one).__name__}")
        return cls(tuple(inputs), tuple(files), json.dumps(_plain(settings)), values)

    def native(self) -> tuple[list[str], list[tuple[str, bytes]], str]:
        return list(self.inputs), list(self.files), self.settings

    def under(self, settings: Mapping[str, object]) -> Request:
        return replace(self, settings=json.dumps({**json.loads(self.settings), **_plain(settings)}))

    def carrying(self, paths: Sequence[Path]) -> Request:
        """The same with these files inside it, for a machine that does not have them."""
        files = {os.path.abspath(path): path.read_bytes() for path in paths if path.is_file()}
        return replace(self, files=tuple({**files, **dict(self.files)}.items()))

    def table(self, names: Sequence[str]) -> NDArray[Any] | None:
        """The arrays' own value for each tile, if they came from arrays. A tile with none is masked."""
        if not self.values:
            return None
        some = next(iter(self.values.values()))
        table = np.stack([self.values.get(name, some) for name in names])
        if "" in names and "" not in self.values:
            table = np.ma.masked_array(table)
            table[names.index("")] = np.ma.masked
        return table


def name_of(value: object) -> str:
    """A number is called by its digits, and a colour `#rrggbb`."""
    array = np.asarray(value)
    if array.ndim == 1:
        return "#" + bytes(array.tolist()).hex()[: 6 if array[3:].tolist() == [255] else 8]
    item = array.item()
    return str(int(item) if isinstance(item, bool | float) and float(item).is_integer() else item)


def _level_file(array: NDArray[Any], values: dict[str, NDArray[Any]]) -> bytes:
    """Three axes are a picture if they are bytes with three or four channels, and else floors of cubes."""
    if array.ndim not in (2, 3) or array.size == 0:
        raise InputError(f"an array needs rows and columns, and this one has the shape {array.shape}")
    is_picture = array.ndim == 3 and array.dtype == np.uint8 and array.shape[2] in (3, 4)
    shape = array.shape[:2] if is_picture else array.shape
    if is_picture:
        distinct, cells = np.unique(array.reshape(-1, array.shape[2]), axis=0, return_inverse=True)
    else:
        distinct, cells = np.unique(array, return_inverse=True)
    names = [name_of(value) for value in distinct]
    values.update(zip(names, distinct, strict=True))
    sides = dict(zip(["width", "height", "depth"], reversed(shape), strict=False))
    return json.dumps(
        {"format": 1, **sides, "palette": names, "cells": cells.reshape(shape).tolist()}
    ).encode()


def _plain(value: Any, is_name: bool = False) -> Any:
    if isinstance(value, Mapping):
        return {name_of(key): _plain(inner, key in _NAMING) for key, inner in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [_plain(inner, is_name) for inner in value]
    if isinstance(value, os.PathLike):
        return os.path.abspath(value)
    if is_name and value is not None:
        return name_of(value)
    return value.item() if isinstance(value, np.generic) else value
