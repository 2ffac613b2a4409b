import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

import tensiolyte as tl
from tensiolyte.tables.samples import read_samples

PLAIN = "well,T (°C),Na (g/L),Cl (g/L),SO4 (g/L)\nAlder,40,31.125,47.4,0.6\nBirch,20,4.7,7.25,\n"
COLUMNS = {
    "well": ["Alder", "Birch"],
    "T (°C)": [40, 20],
    "Na (g/L)": np.array([31.125, 4.7]),
    "Cl (g/L)": (47.4, 7.25),
    "SO4 (g/L)": [0.6, np.nan],
}
FRAME = pd.DataFrame(COLUMNS)


@pytest.mark.parametrize("suffix", ["xlsx", "ods"])
def test_the_sheet_that_names_most_is_read(suffix, tmp_path, read, content):
    with pd.ExcelWriter(path := tmp_path / f"book.{suffix}") as book:
        pd.DataFrame({"note": ["sampled in May"], "pages": [2]}).to_excel(book, sheet_name="About")
        FRAME.to_excel(book, sheet_name="Wells", index=False, startrow=2)
        FRAME[:1].iloc[:, :4].to_excel(book, sheet_name="Draft", index=False)
    samples = read_samples(path)
    assert (samples.account.sheet, samples.account.header_row) == ("Wells", 3)
    assert content(samples) == pytest.approx(content(read(PLAIN)))
    assert len(read_samples(path, sheet="Draft")) == 1


def test_an_old_workbook(read, content):
    assert content(read_samples(Path(__file__).parent / "inputs" / "wells.xls")) == pytest.approx(content(read(PLAIN)))


def test_a_damaged_old_workbook_is_refused(tmp_path):
    (tmp_path / "cut.xls").write_bytes((Path(__file__).parent / "inputs" / "wells.xls").read_bytes()[:700])
    with pytest.raises(tl.InputError, match="damaged"):
        read_samples(tmp_path / "cut.xls")


def test_a_sheet_for_each_salt(tmp_path):
    with pd.ExcelWriter(tmp_path / "book.xlsx") as book:
        for salt, sigma in (("NaCl", 73.6), ("KCl", 73.4)):
            pd.DataFrame({"molality": [1], "sigma (mN/m)": [sigma]}).to_excel(book, sheet_name=salt, index=False)
    assert tl.read_measurements(tmp_path / "book.xlsx", "KCl")[0].tension.tolist() == [73.4]


@pytest.mark.parametrize(
    "table",
    [
        COLUMNS,
        FRAME,
        FRAME.set_index("well"),
        FRAME.convert_dtypes(),
        FRAME.set_index("well").T,
        FRAME.melt("well", var_name="analyte"),
    ],
    ids=["dict", "frame", "index", "nullable", "transposed", "melted"],
)
def test_frames(table, read, content):
    assert content(read_samples(table)) == pytest.approx(content(read(PLAIN)))


def test_predict_gives_a_frame_the_tensions_of_its_file(saved):
    table = tl.predict(FRAME)
    assert list(table["sigma_mN_m"]) == list(tl.predict(saved(PLAIN))["sigma_mN_m"])
    assert list(table["T (°C)"]) == [40, 20]


def test_measurements_in_a_frame():
    (series,) = tl.read_measurements(pd.DataFrame({"NaCl (mol/kg)": [1, 2.125], "sigma (mN/m)": [73.6, 75.4]}))
    assert (series.solute, series.request.concentration.tolist()) == ("NaCl", [1, 2.125])


@pytest.mark.parametrize(
    ("table", "cause"),
    [({}, "empty"), ({"Na (mg/L)": [1, 2], "Cl (mg/L)": [1]}, "differ in length"), ([1, 2], "a dict of columns")],
)
def test_what_is_no_table_is_refused(table, cause):
    with pytest.raises(tl.InputError, match=cause):
        read_samples(table)


def test_columns_that_carry_their_unit(read, content):
    units = pytest.importorskip("pint").UnitRegistry()
    quantities = {"T": ([40, 20], "degC"), "Na": ([31.125, 4.7], "g/L"), "Cl": ([47.4, 7.25], "kg/m**3")}
    columns = {name: units.Quantity(np.array(values), unit) for name, (values, unit) in quantities.items()}
    assert content(read_samples(columns | {"SO4 (g/L)": [0.6, None]})) == pytest.approx(content(read(PLAIN)))
    with pytest.raises(tl.InputError, match="Na"):
        read_samples(columns | {"Na": units.Quantity(np.ones(2), "m")}, unit="mg/L")


@pytest.fixture
def book(tmp_path):
    """Saves rows as a workbook, after `change` has had its first sheet."""

    def save(rows, change):
        workbook = openpyxl.Workbook()
        for row in rows:
            workbook.active.append(row)
        change(workbook.active)
        workbook.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return save


def test_merged_values_fill_their_cells_and_merged_text_does_not(book, read, content):
    rows = [
        ["Wells of 2020"],
        ["well", "T (°C)", "Na", "Cl"],
        [None, None, "g/L"],
        ["A", 40, 31, 48],
        [None, None, 4, 7],
    ]
    areas = ["A1:D1", "A2:A3", "B2:B3", "C3:D3", "A4:A5", "B4:B5", "A6:D6"]
    path = book([*rows, ["These are invented values."]], lambda sheet: [sheet.merge_cells(area) for area in areas])
    samples = read_samples(path)
    assert samples.columns[0] == ["A", "A"]
    assert content(samples) == pytest.approx(content(read("T (°C),Na (g/L),Cl (g/L)\n40,31,48\n40,4,7\n")))


@pytest.mark.parametrize(
    ("heading", "stored", "number_format", "shown"),
    [
        *(("KCl (wt%)", 0.1, code, "10") for code in ("0%", '0.0%;-0.0%;"-"', "[Red]0.0%_);(0.0%)", '0%" w/w"')),
        *(("KCl (wt%)", 10, code, "10") for code in ('0"%"', "0\\%", "0.0_%", "0.00E+00", "#,##0")),
        ("KCl (g/L)", 31000, "0.0,", "31"),
        ("KCl", 31, '0.0" g/L"', "31 g/L"),
        ("KCl (g/L)", 5, '"<"0', "<5"),
    ],
)
def test_a_number_means_what_its_format_shows(heading, stored, number_format, shown, book, read, content):
    path = book(
        [["NaCl (wt%)", heading], [1, stored]], lambda sheet: setattr(sheet["B2"], "number_format", number_format)
    )
    assert content(read_samples(path)) == pytest.approx(content(read(f"NaCl (wt%),{heading}\n1,{shown}\n")))


def test_a_formula_with_no_value_fails_its_sample_only_where_it_is_used(book):
    samples = read_samples(book([["NaCl (mol/kg)", "T (°C)", "twice"], [1, 20, "=2*A2"], [1, "=B2", 2]], id))
    assert list(samples.errors) == [1]
    assert "never calculated" in samples.errors[1]


@pytest.mark.parametrize("place", ["XFD1", "XFD2", "XFD1048576", "ZZ9"])
def test_strays_and_formatted_blanks_are_passed_over(place, book, read, content):
    def spoil(sheet):
        sheet[place] = "x"
        for _ in range(15):
            sheet.parent.create_sheet()["A1048576"].number_format = "0.0"

    path = book([["Na (g/L)", "Cl (g/L)"], [31, 48], [4, 7]], spoil)
    assert content(read_samples(path)) == pytest.approx(content(read("Na (g/L),Cl (g/L)\n31,48\n4,7\n")))


def test_an_ods_sheet_that_is_hidden_and_cells_that_are_merged_or_repeated(tmp_path):
    def cell(value, more=""):
        kind = "" if isinstance(value, str) else f'office:value-type="float" office:value="{value}"'
        return f"<table:table-cell {kind} {more}><text:p>{value}</text:p></table:table-cell>"

    def table(name, *rows):
        rows = "".join(
            f"<table:table-row>{row}</table:table-row>" for row in (cell("NaCl (M)") + cell("KCl (M)"), *rows)
        )
        padding = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
        return f'<table:table table:name="{name}" table:style-name="{name}">{rows}{padding}</table:table>'

    prefixes = ("office", "table", "text", "style")
    spaces = " ".join(f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"' for name in prefixes)
    style = '<style:style style:name="old"><style:table-properties table:display="false"/></style:style>'
    old = table("old", cell(2, 'table:number-columns-repeated="2"'))
    new = table("new", cell(3, 'table:number-rows-spanned="2"') + cell(1), "<table:covered-table-cell/>" + cell(0.5))
    with zipfile.ZipFile(path := tmp_path / "book.ods", "w") as archive:
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{style}{old}{new}</office:document-content>"
        )
    assert read_samples(path).moles.tolist() == [[3, 1], [3, 0.5]]
    assert read_samples(path, sheet="old").moles.tolist() == [[2, 2]]


@pytest.mark.parametrize(
    ("content", "name"),
    [
        (b"%PDF-1.7 ...", "PDF"),
        (b"<html><table><tr><td>Na</td></tr></table></html>", "HTML"),
        ('<?xml version="1.0"?><WQX/>'.encode("utf-16"), "XML"),
        (b'[{"Na": 1, "Cl": 1}]', "JSON"),
        (b"PAR1\x15\x04", "Parquet"),
        (b"\x1f\x8b\x08\x00", "archive"),
        (b"T = 25\nNa+ = 500 mg/kg\nCl- = 770 mg/kg\ngo\n", "Workbench"),
        (b"EQ3NR input file name= a.3i\n", "EQ3"),
    ],
)
def test_another_format_is_named(content, name, tmp_path):
    (tmp_path / "wells.csv").write_bytes(content)
    with pytest.raises(tl.InputError, match=f"{name}.*which is not read; "):
        read_samples(tmp_path / "wells.csv")
