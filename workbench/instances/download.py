"""Downloads of catalogue files, verified by checksum."""

import os
import sys
from pathlib import Path
from typing import Any

from workbench.core.errors import WorkbenchError
from workbench.instances.catalogue import catalogue
from workbench.instances.storage import File, download_folder, located

TIMEOUT_SECONDS = 20


class DownloadError(WorkbenchError):
    """A file that could not be downloaded; the message says where to put it by hand."""


def credit(set_name: str) -> str:
    """A line that says what a set is and whose it is."""
    group = catalogue().sets[set_name]
    return f"{group.name}: {group.description}. Credit: {group.credit}."


def obtained(file: File) -> Path:
    """The file on disk, downloaded first, with its credit shown, if it is not there yet."""
    if path := located(file):
        return path
    print(credit(file.path.partition("/")[0]), file=sys.stderr)
    return download(file)


def download(file: File, mirror: str | None = None, *, progress: bool = True) -> Path:
    """Download a file. It takes its name only once it is whole and its checksum is right.

    A mirror, given here or in WORKBENCH_MIRROR, replaces the catalogue's address altogether.
    """
    import pooch
    import requests

    mirror = mirror or os.environ.get("WORKBENCH_MIRROR")
    url = f"{mirror.rstrip('/')}/{file.path}" if mirror else str(file.url)
    target = download_folder() / file.path
    outdated = " The copy there now has the wrong checksum." * os.path.isfile(target)
    store = pooch.Pooch(
        download_folder(), "", {file.path: f"sha256:{file.sha256}"}, urls={file.path: url}
    )
    logger = pooch.get_logger()
    was_disabled, logger.disabled = logger.disabled, True  # it would repeat what the bar says
    try:
        with _bar(file, progress) as bar:
            downloader = pooch.HTTPDownloader(bar, chunk_size=16_384, timeout=TIMEOUT_SECONDS)
            return Path(store.fetch(file.path, downloader=downloader))
    except requests.HTTPError as error:
        reason = f"the server answered {error.response.status_code} {error.response.reason}"
    except requests.exceptions.ChunkedEncodingError:
        reason = "the connection dropped before the end"
    except (requests.ConnectionError, requests.Timeout):
        reason = "the server cannot be reached (are you offline?)"
    except requests.RequestException as error:
        reason = f"the address cannot be used ({error})"
    except ValueError:
        reason = "what arrived has the wrong checksum, and was discarded"
    except OSError as error:
        reason = f"it cannot be saved ({error}); WORKBENCH_DOWNLOADS names another folder"
    finally:
        logger.disabled = was_disabled
    raise DownloadError(
        f"Could not download {url}: {reason}. To supply it by hand, save {file.url} as {target}, "
        f"or as {file.path} in the folder that WORKBENCH_DATA names.{outdated}"
    )


def _bar(file: File, shown: bool) -> Any:
    from tqdm import tqdm

    # pooch takes a bar that is false, as one without a total is, for no bar.
    return tqdm(desc=file.path, total=1, unit="B", unit_scale=True, disable=not shown)
