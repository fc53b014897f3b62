"""Excel workbooks, turned into tab-separated text so that every reader takes them."""

import csv
import io
import warnings
from pathlib import Path
from typing import Any

from workbench.instances import limits
from workbench.instances.decoding import FileError


def sheets(path: Path, data: bytes) -> dict[str, str]:
    """The text of each visible sheet that holds anything. Line k is the sheet's row k."""
    import openpyxl

    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # about styles and extensions, which hold no data
            book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
            texts = {s.title: _text(path, s) for s in book.worksheets if s.sheet_state == "visible"}
    except FileError:
        raise
    except Exception as error:  # openpyxl lets through whatever its parsers raise
        raise FileError(
            f"{path}: the workbook is damaged and cannot be read ({error.__cause__ or error})."
        ) from None
    return {title: text for title, text in texts.items() if text.strip('\t\n"')}


def _text(path: Path, sheet: Any) -> str:
    sheet.reset_dimensions()  # the declared ones may be wrong, or enormous
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    cells = 0
    for row in sheet.iter_rows(values_only=True):
        cells += max(len(row), 4)
        if cells > limits.SHEET_CELLS or text.tell() > limits.FILE_BYTES:
            raise FileError(
                f"{path}, sheet {sheet.title!r}: too large; the limit is "
                f"{limits.SHEET_CELLS:,} cells. Save it as CSV."
            )
        writer.writerow("" if cell is None else " ".join(str(cell).split()) for cell in row)
    return text.getvalue()
