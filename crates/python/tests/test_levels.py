import json
import multiprocessing
import os
import pickle
import resource
import shutil
import signal
import threading
import time

import numpy as np
import pytest

import wavesmith

pytestmark = pytest.mark.filterwarnings("ignore::wavesmith.WavesmithWarning")


def windows(array):
    return {
        window.tobytes() for row in np.lib.stride_tricks.sliding_window_view(array, (3, 3)) for window in row
    }


def test_an_array_gives_an_array_of_its_own_values_and_patterns(sample):
    tiles = wavesmith.generate(sample, size=(30, 20), seed=5).tiles
    assert tiles.shape == (20, 30) and tiles.dtype == np.int16
    assert windows(tiles) <= windows(sample)


def test_pictures_text_and_cubes_are_arrays_too(sample):
    picture = np.where(sample[..., None] == 70, np.uint8([250, 240, 9]), np.uint8([1, 2, 3]))
    level = wavesmith.generate(picture, size=(9, 7), seed=1)
    assert level.tiles.shape == (7, 9, 3) and set(level.names) == {"#faf009", "#010203"}
    assert set(wavesmith.generate(np.array([["sea", "é"], ["é", "sea"]]), model="adjacent").tiles.flat) == {
        "sea",
        "é",
    }
    floors = np.array([np.ones((4, 4)), np.zeros((4, 4))], int)
    assert wavesmith.generate(floors, size=(5, 6, 2), seed=1).tiles.sum(axis=(1, 2)).tolist() == [30, 0]


def test_every_key_of_a_recipe_is_a_setting(sample):
    settings = {
        "constraint": [
            {"kind": "border", "tiles": -5},
            {"kind": "count", "tiles": "gem", "min": 3, "max": 3},
        ],
        "item": [{"name": "gem", "on": [70]}],
        "solver.order": "scanline",
    }
    level = wavesmith.generate(sample, size=24, seed=2, symmetry=8, **settings)
    assert (level.tiles[0] == -5).all() and [level.tiles[y, x] for _, x, y in level.items] == [70] * 3


def test_each_failure_has_its_exception(dungeon, tmp_path):
    with pytest.raises(wavesmith.InputError, match="the nearest is `symmetry`"):
        wavesmith.generate(dungeon, symetry=2)
    with pytest.raises(ValueError, match="gone.txt"):
        wavesmith.generate("gone.txt")
    with pytest.raises(wavesmith.Unsatisfiable):
        wavesmith.generate(dungeon, pin=["1,1=#", "1,1=."])
    with pytest.raises(wavesmith.GaveUp, match="time-out"):
        wavesmith.generate(dungeon, size=400, timeout=1e-6)
    with pytest.warns(wavesmith.WavesmithWarning, match="noise"):
        wavesmith.Job(np.array([[0, 0, 1], [0, 1, 1], [1, 1, 0], [1, 0, 0]]), model="adjacent")
    (tmp_path / "file").touch()
    with pytest.raises(OSError):
        wavesmith.generate(dungeon).save(tmp_path / "file/level.png")


def test_a_level_is_saved_and_shown(coast, tmp_path):
    level = wavesmith.generate(coast, size=16, seed=1)
    level.save(tmp_path / "level.png")
    level.save(tmp_path / "level.tmx")
    assert level._repr_png_()[0] == (tmp_path / "level.png").read_bytes()
    assert 'width="16"' in (tmp_path / "level.tmx").read_text()


def test_reworking_and_painting_change_only_their_part(sample):
    level = wavesmith.generate(sample, size=40, seed=1, symmetry=8)
    changed = level.rework((10, 5, 20, 15), seed=3).tiles != level.tiles
    assert changed.any() and changed.sum() == changed[5:20, 10:30].sum()
    painted = level.paint(900, [(20, 20), (21, 20)]).tiles
    assert painted[20, 20] == painted[20, 21] == 900 and (painted[:5] == level.tiles[:5]).all()


def test_windows_of_a_world_agree(sample):
    world = wavesmith.World(sample, seed=7, size=16, symmetry=8)
    left = world.window(-8, 10**9).tiles
    assert (left[:, 8:] == pickle.loads(pickle.dumps(world)).window(0, 10**9).tiles[:, :8]).all()


def test_scores_are_of_levels_files_and_arrays(sample, dungeon):
    maze = np.array([[1, 1, 1], [0, 0, 1], [1, 1, 1]])
    scores = wavesmith.score(maze, "share 0", walkable=1)
    assert (scores["longest_path"], scores["dead_ends"], scores["share 0"]) == (6, 2, 2 / 9)
    assert wavesmith.score(dungeon, walkable=".")["loops"] == wavesmith.score(sample, walkable=70)["loops"]
    level = wavesmith.generate(sample, seed=1)
    assert (
        wavesmith.score(level, walkable=70)["regions"] == wavesmith.score(level.tiles, walkable=70)["regions"]
    )


def test_a_job_takes_its_files_to_other_processes(coast, tmp_path):
    folder = shutil.copytree(coast.parent, tmp_path / "coast")
    job = wavesmith.Job(folder / "coast.tmx", size=16)
    pickled = pickle.dumps(job)
    shutil.rmtree(folder)
    with multiprocessing.get_context("spawn").Pool(2) as pool:
        levels = pool.map(pickle.loads(pickled).generate, range(3))
    assert [level._repr_png_() for level in levels] == [job.generate(seed)._repr_png_() for seed in range(3)]


def test_other_threads_run_meanwhile_and_ctrl_c_stops_it(coast):
    job = wavesmith.Job(coast, size=100, resemble=1000, timeout=100)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    began = time.monotonic()
    with pytest.raises(KeyboardInterrupt):
        job.generate(1)
    assert time.monotonic() - began < 50


def test_ten_thousand_calls_leak_nothing():
    def memory_after(calls):
        for seed in range(calls):
            level = wavesmith.generate(70 * np.eye(3, dtype=np.int16), pattern=2, size=6, seed=seed)
            assert level.tiles.size == len(str(level).split())
        return resident_bytes()

    before = memory_after(1000)
    assert memory_after(10_000) - before < 500_000


def resident_bytes():
    with open("/proc/self/statm") as pages:
        return int(pages.read().split()[1]) * resource.getpagesize()


def test_a_maps_level_has_the_layers_and_objects_that_it_is_written_with(coast, tmp_path):
    level = wavesmith.generate(coast, seed=1)
    level.save(tmp_path / "level.tmj")
    written = json.loads((tmp_path / "level.tmj").read_text())["layers"]
    layers = [(layer["name"], layer["data"]) for layer in written if "data" in layer]
    assert [(name, tiles.ravel().tolist()) for name, tiles in level.layers] == layers
    objects = [(layer["name"], each["x"]) for layer in written for each in layer.get("objects", [])]
    assert [(each.layer, each.x) for each in level.objects] == objects != []
