"""Tables with a cell's heavy and light chain in one row, as paired OAS has them."""

from collections.abc import Iterator
from itertools import chain
from typing import Self

from gls_airr.formats import dialects
from gls_airr.formats.batches import Batch
from gls_airr.formats.delimited import Header, column_key, table_batches
from gls_airr.formats.text import Text


class PairedTable:
    """Gives two records for each row. A column about neither chain goes to both."""

    def __init__(self, header: Header) -> None:
        self._header = header
        names: list[str] = []
        self._places: list[dict[str, int]] = []
        """For each column of a record, its place in the row by chain; "" is either chain."""
        latest: dict[str, dict[str, int]] = {}
        for place, (of_chain, name) in enumerate(map(dialects.chain_of, header.names)):
            key = column_key(name)
            if not of_chain or key not in latest or of_chain in latest[key]:
                names.append(name)
                self._places.append({})
                if not of_chain:
                    self._places[-1][""] = place
                    continue
                latest[key] = self._places[-1]
            latest[key][of_chain] = place
        self._reads = [
            p for name, p in zip(names, self._places, strict=True) if dialects.names_reads(name)
        ]
        self.names = dialects.airr_names(names)
        self._numbers_cells = "cell_id" not in self.names
        self.names += ["cell_id"] * self._numbers_cells

    @classmethod
    def under(cls, header: Header) -> Self | None:
        table = cls(header)
        return table if table._reads else None

    def batches(self, text: Text) -> Iterator[Batch]:
        done = 0
        for batch in table_batches(text, self._header, min(self._reads[0].values()) + 1):
            count = len(batch.lines)
            # Place -1, for a column that only the other chain has.
            cells = [*batch.columns, [""] * count]
            columns = [
                _in_turn(*(cells[places.get(c, places.get("", -1))] for c in dialects.CHAINS))
                for places in self._places
            ]
            if self._numbers_cells:
                rows = [f"row_{number}" for number in range(done + 1, done + count + 1)]
                columns.append(_in_turn(rows, rows))
            done += count
            lines = [line for line in batch.lines for _ in dialects.CHAINS]
            yield Batch(columns, lines, batch.characters)


def _in_turn(*columns: list[str]) -> list[str]:
    return list(chain.from_iterable(zip(*columns, strict=True)))
