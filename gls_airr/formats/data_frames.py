"""pandas DataFrames, as reads that come in and as tables that go out."""

from collections.abc import Iterable, Mapping, Sequence
from io import BytesIO

import pandas as pd

from gls_airr.formats.airr_schema import column_type
from gls_airr.formats.compression import BLOCK_SIZE
from gls_airr.formats.read_files import ReadFile
from gls_airr.formats.records import RecordSource
from gls_airr.formats.sources import Source

# pandas' types for AIRR's. Each allows a missing value.
_TYPES = {"boolean": "boolean", "integer": "Int64", "number": "Float64"}
_TRUTHS = {"T": True, "TRUE": True, "1": True, "F": False, "FALSE": False, "0": False}


class FrameSource(RecordSource):
    """A DataFrame, read as the table that it would be saved as. Its first row is line 2."""

    def __init__(self, frame: pd.DataFrame) -> None:
        named = [name for name in frame.index.names if name is not None]
        with_index = bool(named) and not set(named) & set(frame.columns)
        text = frame.to_csv(sep="\t", index=with_index, lineterminator="\n")
        data = text.encode("utf-8", "replace")
        starts = range(0, len(data), BLOCK_SIZE)
        blocks = [data[i : i + BLOCK_SIZE] for i in starts]
        file = ReadFile(Source("the DataFrame", blocks.__iter__, len(data)))
        super().__init__([], lambda *_: {0: file})
        self.names = (file.name,)


def typed_frame(
    columns: Sequence[str], rows: Iterable[Sequence[object]], types: Mapping[str, str]
) -> pd.DataFrame:
    """`types` has AIRR's word for each column that is not text. Text is never missing."""
    frame = pd.DataFrame(list(rows), columns=list(columns), dtype=object)
    frame = frame.mask(frame.isna() & [name not in types for name in columns], "")
    frame = frame.astype({name: _TYPES.get(types.get(name, ""), "string") for name in columns})
    return _plain(frame)


def rearrangement_frame(table: bytes) -> pd.DataFrame:
    """An AIRR table, with the types of the AIRR schema. Other columns are text."""
    frame = pd.read_csv(BytesIO(table), sep="\t", dtype="string", keep_default_na=False)
    for name in frame.columns:
        kind = "integer" if name == "v_mutation_count" else column_type(name)
        cells = frame[name]
        if kind == "boolean":
            typed = cells.str.upper().map(_TRUTHS).astype("boolean")
        elif kind in _TYPES:
            typed = pd.to_numeric(cells, errors="coerce").convert_dtypes()
        else:
            continue
        # A carried column that is not of its type keeps the user's text.
        if (typed.isna() == (cells == "")).all():
            frame[name] = typed
    return _plain(frame)


def _plain(frame: pd.DataFrame) -> pd.DataFrame:
    """NumPy's own types wherever no value is missing, since more libraries accept those."""
    whole = frame.columns[frame.notna().all()]
    kinds = {name: getattr(frame[name].dtype, "numpy_dtype", None) for name in whole}
    return frame.astype({name: kind for name, kind in kinds.items() if kind is not None})
