import json
import subprocess

import pytest
from distributed import Client, LocalCluster

import wavesmith

pytestmark = pytest.mark.filterwarnings("ignore::wavesmith.WavesmithWarning")


def floor(level):
    return float((level.tiles == 70).sum())


def test_a_target_is_met(dungeon):
    level = wavesmith.evolve(
        dungeon,
        seed=1,
        size=24,
        symmetry=8,
        walkable=".",
        fitness={"longest_path": {"target": 60}},
        evaluations=3000,
    )
    assert abs(level.measures["longest_path"] - 60) <= 3


def test_a_greyblock_kit_evolves_as_on_the_command_line(tmp_path):
    for command in ["init greyblock", "evolve greyblock/recipe.toml --seed 1 --evaluations 300 -o out"]:
        subprocess.run(["wavesmith", *command.split()], cwd=tmp_path, check=True)
    level = wavesmith.evolve(tmp_path / "greyblock/recipe.toml", seed=1, evaluations=300)
    assert level.tiles.tolist() == json.loads((tmp_path / "out/level.json").read_text())["cells"]


def test_a_function_is_the_objective_and_its_exceptions_come_through(sample):
    settings = {"seed": 1, "size": 20, "symmetry": 8, "evaluations": 1000}
    more, less = (
        wavesmith.evolve(sample, objective=f, **settings) for f in (floor, lambda level: -floor(level))
    )
    assert floor(more) > 1.3 * floor(less)
    with pytest.raises(ZeroDivisionError):
        wavesmith.evolve(sample, objective=lambda _: 1 / 0, **settings)


def test_a_search_on_a_dask_cluster_is_the_same_as_in_one_process(sample):
    def best(score_all):
        search = wavesmith.Search(
            sample, seed=1, size=20, symmetry=8, algorithm="genetic", population=12, elites=2
        )
        first = floor(search.ask()[0])
        for _ in range(10):
            search.tell(score_all(search.ask()))
        assert floor(search.best) > first
        return str(search.best), search.best.measures

    with (
        LocalCluster(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as cluster,
        Client(cluster) as client,
    ):
        remote = best(
            lambda levels: client.gather(
                client.map(lambda level: float((level.tiles == 70).sum()), levels, pure=False)
            )
        )
    assert remote == best(lambda levels: map(floor, levels))


def test_it_must_be_told_one_score_for_each_level(sample):
    with pytest.raises(wavesmith.InputError, match="one finite number"):
        wavesmith.Search(sample, size=12).tell([1, 2])
