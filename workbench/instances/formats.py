"""The file formats, and how each is recognised from its content."""

from importlib import import_module
from typing import TYPE_CHECKING, NamedTuple

from workbench.core.errors import InputError, unknown
from workbench.instances.decoding import FileError
from workbench.instances.geography import KINDS as ON_PLACES
from workbench.instances.options import Options, give
from workbench.instances.recognition import recognised
from workbench.instances.source import Source

if TYPE_CHECKING:
    from workbench.problems.base import Problem

ONE_MACHINE, MACHINES = ("single-machine",), ("parallel-machines",)
# The other options are checked against the problem, or apply to any file.
PARTICULAR_OPTIONS = "index", "h", "jobs", "metric", "setups", "columns"


class Format(NamedTuple):
    """A reader as "module.function", the problems it can pose, and its particular options."""

    reader: str
    problems: tuple[str, ...]
    options: str = ""


FORMATS = {
    "tsplib": Format("tsplib.read", ON_PLACES),
    "windows": Format("windows.read", ONE_MACHINE),
    "wt": Format("wt.read", ONE_MACHINE, "index jobs"),
    "sch": Format("sch.read", ONE_MACHINE, "index h"),
    "wtsds": Format("wtsds.read", ONE_MACHINE),
    "upmsp": Format("upmsp.read", MACHINES),
    "pmed": Format("counted_edges.read_pmed", ON_PLACES),
    "graph": Format("counted_edges.read_graph", ON_PLACES),
    "estein": Format("estein.read", ON_PLACES, "index"),
    "robinx": Format("robinx.read", ON_PLACES),
    "matrix": Format("matrix.read", ON_PLACES),
    "clients": Format("matrix.read_clients", ("p-median",)),
    "places": Format("places.read", ON_PLACES, "metric columns"),
    "edges": Format("edges.read", ON_PLACES, "columns"),
    "jobs": Format("jobs.read", ONE_MACHINE, "setups columns"),
    "machines": Format("machines.read", MACHINES, "setups columns"),
}
# What the catalogue calls a set, where that is not the name of its format.
SET_FORMATS = {"tsp": "tsplib", "atsp": "tsplib"}


def read(source: Source, options: Options) -> "Problem":
    """The problem in a source."""
    name = (options.format or "").lower()
    if name in ("", "csv", "excel", "xlsx"):
        name = recognised(source, options)
    name = SET_FORMATS.get(name, name)
    if name not in FORMATS:
        raise unknown("format", options.format, FORMATS)
    reader, problems, particular = FORMATS[name]
    otherwise = f"If it is in another format, {give('format', 'matrix')}."
    if options.problem not in (None, *problems):
        raise source.error(
            None,
            f"a file in the {name} format can pose {' or '.join(problems)}, "
            f"not {options.problem}. {otherwise}",
        )
    for option in PARTICULAR_OPTIONS:
        if option in options.given() and option not in particular.split():
            raise source.error(None, f"{option} does not apply to the {name} format. {otherwise}")
    module, function = reader.split(".")
    try:
        return getattr(import_module(f"workbench.instances.readers.{module}"), function)(
            source, options
        )
    except FileError:
        raise
    except InputError as error:
        # A problem's own checks know nothing of files.
        raise source.error((source.body or source.rows)[0].line, str(error)) from None
