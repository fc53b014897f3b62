"""`workbench lab`: the course in JupyterLab."""

import os
from pathlib import Path
from typing import Annotated

import typer

from workbench.cli.course import copy_course
from workbench.core.bundled import bundled


def lab(
    context: typer.Context,
    folder: Annotated[Path, typer.Option(help="Where your copy of the course lives.")] = Path(
        "workbench-course"
    ),
    copy_only: Annotated[
        bool, typer.Option("--copy-only", help="Do not start JupyterLab.")
    ] = False,
) -> None:
    """Copy the course to your folder and open it in JupyterLab.

    A notebook that you changed is never overwritten. Other options, such as --no-browser or
    --port=8890, go to JupyterLab.
    """
    folder = folder.expanduser().resolve()
    edited = copy_course(bundled("notebooks"), folder)
    typer.echo(f"The course is in {folder}")
    if edited:
        typer.echo(f"Kept your version of {', '.join(edited)}. Delete one to get a fresh copy.")
    if copy_only:
        return
    first = min(bundled("notebooks").glob("*.ipynb")).name
    options = [f"--ServerApp.root_dir={folder}", f"--LabApp.default_url=/lab/tree/{first}"]
    if hasattr(os, "geteuid") and os.geteuid() == 0:
        options.append("--allow-root")  # As in a container, where Jupyter would refuse to start.
    # The `python3` kernel must be this environment's, even if the user has another of that name.
    os.environ.setdefault("JUPYTER_PREFER_ENV_PATH", "1")

    from jupyterlab.labapp import LabApp

    LabApp.launch_instance([*options, *context.args])
