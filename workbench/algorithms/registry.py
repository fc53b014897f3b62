"""Algorithms by name. Each is imported when first asked for."""

import inspect
from collections.abc import Callable
from importlib import import_module
from typing import Any, TypeAlias

from workbench.algorithms.base import Algorithm
from workbench.algorithms.from_generator import FromGenerator
from workbench.core.errors import InputError, unknown
from workbench.problems.base import Problem

AlgorithmLike: TypeAlias = str | Algorithm[Any] | type[Algorithm[Any]] | Callable[..., Any]

HOMES = {
    "auto": "auto.choice:Auto",
    "roll-and-improve": "roll_and_improve:RollAndImprove",
    "vnd": "vnd:VND",
    "tabu": "tabu:TabuSearch",
    "path-relinking": "path_relinking:PathRelinking",
    "grasp": "grasp:GRASP",
    "ils": "ils:ILS",
    "grasp-ils": "grasp_ils:GraspILS",
    "vns": "vns:VNS",
    "annealing": "annealing:Annealing",
    "genetic": "genetic:Genetic",
    "memetic": "memetic.search:Memetic",
    "rni-tabu-relink": "recipes.tabu_relink:RniTabuRelink",
    "grasp-tabu-relink": "recipes.tabu_relink:GraspTabuRelink",
    "tournament-grasp-ils": "recipes.tournament_grasp_ils:TournamentGraspILS",
    "tree-grasp-ils": "recipes.tree_grasp_ils:TreeGraspILS",
    "machines-genetic": "recipes.machines_genetic:MachinesGenetic",
    "machines-vns": "recipes.machines_vns:MachinesVNS",
    "median-tabu-e1": "recipes.median_tabu:MedianTabuE1",
    "median-tabu-e2": "recipes.median_tabu:MedianTabuE2",
    "median-tabu-e2-intensified": "recipes.median_tabu:MedianTabuE2Intensified",
    "memetic-relink-vocabulary": "recipes.memetic_relink_vocabulary:MemeticRelinkVocabulary",
}


def algorithm_class(name: str) -> type[Algorithm[Any]]:
    """The built-in algorithm of that name."""
    if name not in HOMES:
        raise unknown("algorithm", name, HOMES)
    module, attribute = HOMES[name].split(":")
    return getattr(import_module(f"workbench.algorithms.{module}"), attribute)


def as_algorithm(algorithm: AlgorithmLike) -> Algorithm[Any]:
    """The algorithm that a name, a class or a user's generator function stands for."""
    if isinstance(algorithm, Algorithm):
        return algorithm
    if isinstance(algorithm, str):
        return algorithm_class(algorithm)()
    if isinstance(algorithm, type) and issubclass(algorithm, Algorithm):
        return algorithm()
    if inspect.isgeneratorfunction(algorithm):
        return FromGenerator(algorithm)
    raise InputError(
        f"{algorithm!r} is not an algorithm. Give a name such as 'tabu', an object such as "
        "wb.TabuSearch(tenure=12), or a generator function of (problem, rng) that yields solutions."
    )


def fitting(problem: Problem) -> list[str]:
    """The names of the built-in algorithms that run on the problem."""
    return [name for name in HOMES if isinstance(problem, algorithm_class(name).needs)]


def require_fit(problem: Problem, algorithm: Algorithm[Any]) -> None:
    """Refuse a pair that cannot run, naming the algorithms that can."""
    if not isinstance(problem, Problem):
        raise InputError(
            f"Expected a problem, not {type(problem).__name__}. "
            "Make one with wb.load(name_or_path) or, for example, wb.TSP.random(40)."
        )
    if not isinstance(problem, algorithm.needs):
        raise InputError(
            f"{algorithm.name} works on {algorithm.needs.__name__}, and {problem.name} is a "
            f"{type(problem).__name__}. These fit: {', '.join(fitting(problem))}."
        )
