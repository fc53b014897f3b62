"""Step-wise, compiled metaheuristics to animate, tune and compare.

Each name is imported when first used, so `import workbench` is instant.
"""

from importlib import import_module as _import_module
from typing import Any as _Any

from workbench.core.version import __version__ as __version__

_HOMES = {
    "core.errors": "InputError NoFeasibleSolution WorkbenchError",
    "core.parameters": "parameter",
    "core.result": "Result",
    "core.step": "Step",
    "problems.tsp.problem": "TSP",
    "problems.single_machine.problem": "SingleMachine",
    "problems.parallel_machines.problem": "ParallelMachines",
    "problems.p_median.problem": "PMedian",
    "problems.tournament.problem": "MirroredTournament",
    "problems.bounded_tree.problem": "BoundedTree",
    "problems.base": "Problem",
    "problems.custom.permutation": "PermutationProblem",
    "problems.custom.subset": "SubsetProblem",
    "problems.custom.full": "CustomProblem",
    "problems.custom.move_type": "MoveType",
    "problems.custom.check": "check",
    "algorithms.base": "Algorithm",
    "algorithms.running": "solve steps",
    "algorithms.auto.choice": "Auto",
    "algorithms.roll_and_improve": "RollAndImprove",
    "algorithms.vnd": "VND",
    "algorithms.tabu": "TabuSearch",
    "algorithms.path_relinking": "PathRelinking",
    "algorithms.grasp": "GRASP",
    "algorithms.ils": "ILS",
    "algorithms.grasp_ils": "GraspILS",
    "algorithms.vns": "VNS",
    "algorithms.annealing": "Annealing",
    "algorithms.genetic": "Genetic",
    "algorithms.memetic.search": "Memetic",
    "algorithms.recipes.tabu_relink": "GraspTabuRelink RniTabuRelink",
    "algorithms.recipes.tournament_grasp_ils": "TournamentGraspILS",
    "algorithms.recipes.tree_grasp_ils": "TreeGraspILS",
    "algorithms.recipes.machines_genetic": "MachinesGenetic",
    "algorithms.recipes.machines_vns": "MachinesVNS",
    "algorithms.recipes.median_tabu": "MedianTabuE1 MedianTabuE2 MedianTabuE2Intensified",
    "algorithms.recipes.memetic_relink_vocabulary": "MemeticRelinkVocabulary",
    "instances.loading": "load",
    "instances.catalogue": "best_known",
    "instances.export": "export",
    "views.player": "play race",
    "views.recording": "Recording record",
    "views.still": "show",
    "views.upload": "upload",
    "views.exercise": "exercise",
    "experiments.experiment": "Experiment",
    "experiments.analysis": "Analysis",
    "tuning.widget": "tune",
    "tuning.study": "Study",
}
_HOME_OF = {name: home for home, names in _HOMES.items() for name in names.split()}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> _Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module 'workbench' has no attribute {name!r}")
    value = globals()[name] = getattr(_import_module(f"workbench.{_HOME_OF[name]}"), name)
    return value


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
