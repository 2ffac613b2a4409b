import json
import math

import pandas as pd
import pyarrow.parquet as pq
import pytest
from hypothesis import given
from hypothesis import strategies as st

import tensiolyte as tl
from support import EXAMPLES
from tensiolyte.files.parquet import as_arrow, as_columns
from tensiolyte.files.table import text_pieces


@pytest.mark.parametrize(
    "line",
    [
        "curve NaCl --molality 0,1",
        "profile NaCl --molality 1",
        f"predict {EXAMPLES / 'samples.csv'}",
        f"compare NaCl --data {EXAMPLES / 'nacl.csv'}",
        "list",
    ],
    ids=lambda line: line.split()[0],
)
def test_parquet_holds_what_json_does(line, cli):
    record = json.loads(cli(f"{line} --format json").out)
    assert cli(f"{line} -o out.parquet").status == 0
    assert pq.read_table("out.parquet").to_pylist() == record.pop("rows")
    assert json.loads(pq.read_schema("out.parquet").metadata[b"tensiolyte"]) == record
    assert pd.read_parquet("out.parquet").attrs == record


def test_a_mixed_column_becomes_text_and_failures_are_bounded(tmp_path):
    columns = {"well": [7, "A-1", None], "odd": ["\ud800", "=1+1", ""], "w": [math.inf, None, 1]}
    tl.Table(columns, {"failures": [{"row": 1}] * 5000}).write(tmp_path / "out.parquet")
    stored = pq.read_table(tmp_path / "out.parquet").to_pydict()
    assert stored == columns | {"well": ["7", "A-1", None], "odd": ["\ufffd", "=1+1", ""]}
    assert len(pd.read_parquet(tmp_path / "out.parquet").attrs["failures"]) == 100


ROWS = st.lists(
    st.tuples(st.none() | st.floats(allow_nan=False), st.none() | st.text(), st.none() | st.booleans()), min_size=2
)


@given(ROWS, st.sampled_from(["csv", "tsv", "json", "table"]))
def test_neither_arrow_nor_a_cut_into_parts_changes_the_text(rows, form):
    def columns(some):
        return dict(zip("abc", map(list, zip(*some, strict=True)), strict=True))

    parts = [as_columns(as_arrow(columns(some))) for some in (rows[:1], rows[1:])]
    assert "".join(text_pieces(form, parts, {})) == tl.Table(columns(rows)).render(form)
