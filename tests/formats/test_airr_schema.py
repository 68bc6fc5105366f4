"""Our reading of the AIRR schema, held against the `airr` package's own."""

import copy
import json
import subprocess
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import airr
import pytest
from airr.schema import DEFAULT_SPEC, AIRRSchema

from gls_airr.formats.airr_schema import column_type, definition, faults
from gls_airr.germline import LOCI

RELEASED = Path(__file__).parents[1] / "released/format_1/germline_set.airr.json"
GENOTYPE_SET = {
    "receptor_genotype_set_id": "a",
    "genotype_class_list": [
        {
            "receptor_genotype_id": "a_IGH",
            "locus": "IGH",
            "documented_alleles": [{"label": "V*01", "germline_set_ref": "a:b", "phasing": 1}],
            "undocumented_alleles": [{"allele_name": "V*02", "sequence": "AC", "phasing": None}],
            "deleted_genes": [{"label": "V", "germline_set_ref": "a:b", "phasing": 2}],
            "inference_process": "repertoire_sequencing",
        }
    ],
}
ABSENT = object()


def test_every_definition_is_the_one_that_airr_reads() -> None:
    assert {name: definition(name) for name in DEFAULT_SPEC} == DEFAULT_SPEC
    columns = "productive", "junction_length", "v_identity", "v_call", "my_own"
    assert list(map(column_type, columns)) == ["boolean", "integer", "number", "string", "string"]


def places(value: Any) -> Iterator[tuple[Any, ...]]:
    """The path to each field, through the first item of each list."""
    if isinstance(value, dict):
        for key, inner in value.items():
            yield (key,)
            yield from ((key, *rest) for rest in places(inner))
    elif isinstance(value, list) and value:
        yield from ((0, *rest) for rest in places(value[0]))


def accepted_by_airr(record: Any, kind: str) -> bool:
    try:
        return bool(AIRRSchema[kind].validate_object(record))
    except airr.ValidationError:
        return False


@pytest.mark.parametrize("kind", ["GenotypeSet", "GermlineSet"])
def test_a_damaged_record_is_refused_exactly_when_airr_refuses_it(kind: str) -> None:
    whole = GENOTYPE_SET if kind == "GenotypeSet" else json.loads(RELEASED.read_bytes())[kind][0]
    assert not list(faults(whole, kind))
    refused = 0
    for *parents, key in places(whole):
        for damage in ABSENT, None, "text", 3, 0.5, [3], {}:
            holder = record = copy.deepcopy(whole)
            for parent in parents:
                holder = holder[parent]
            holder[key] = damage
            if damage is ABSENT:
                del holder[key]
            found = list(faults(record, kind))
            assert bool(found) != accepted_by_airr(record, kind), (parents, key, damage)
            assert all(key in fault for fault in found)
            refused += bool(found)
    assert refused > 50


def test_the_schema_is_read_without_importing_airr_or_pandas() -> None:
    code = (
        "import sys, gls_airr.pipeline; from gls_airr.formats.airr_schema import column_type; "
        "print(column_type('rev_comp'), {'airr', 'pandas', 'matplotlib'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True) == "boolean set()\n"


def test_airr_lists_every_locus_so_that_none_is_left_out_of_the_exports() -> None:
    assert set(LOCI) <= set(definition("Genotype")["properties"]["locus"]["enum"])
