"""One analyte a row and one sample a column, as in a printed report. It is turned over into a wide table."""

from itertools import islice

from tensiolyte.errors import InputError
from tensiolyte.tables.account import REMARKS, Account
from tensiolyte.tables.pages import Page, is_comment, trimmed
from tensiolyte.tables.sheets.header_row import MAX_COLUMNS
from tensiolyte.tables.sheets.sheet import Sheet
from tensiolyte.tables.sheets.summaries import summary_kind
from tensiolyte.tables.words.analytes import DISSOLVED, identify
from tensiolyte.tables.words.cells import is_missing, is_result, split_unit, with_flag
from tensiolyte.tables.words.headings import is_concentration_unit
from tensiolyte.tables.words.numbers import is_number
from tensiolyte.tables.words.unit_columns import holds_units
from tensiolyte.tables.words.vocabulary import column_role

type Rows = list[list[str]]

_SAMPLE_ROLES = ("", "value", "sample", "place", "moment")


def turned_over(page: Page, analyte_column: int, first_row: int, chosen: dict[int, str], account: Account) -> Sheet:
    """`first_row` is the number of the first row that names an analyte. The samples are numbered by their columns."""
    filled = ((number, trimmed(cells)) for number, cells in page.rows())
    rows = list(islice(((n, cells) for n, cells in filled if cells and not is_comment(cells)), MAX_COLUMNS + 1))
    width = max(len(cells) for _, cells in rows)
    if len(rows) > MAX_COLUMNS or width > MAX_COLUMNS:
        raise InputError(f"with analytes in rows, the limit is {MAX_COLUMNS:,} rows and as many columns")
    above = [(number, cells) for number, cells in rows if number < first_row]
    # A title fills one cell or two, and a row that describes the samples reaches across them.
    reach = max((len(cells) for _, cells in above), default=0)
    title_width = max(min(analyte_column + 1, width - 1), reach // 2)
    labels = [(number, cells) for number, cells in above if len(cells) > title_width]
    titles = [" ".join(filter(None, cells)) for number, cells in above if (number, cells) not in labels]
    body = [(number, cells) for number, cells in rows if number >= first_row]
    _require_aligned(page, labels, body)
    account.header_row = labels[0][0] if labels else 0

    label_rows, body_rows = ([cells + [""] * (width - len(cells)) for _, cells in part] for part in (labels, body))
    roles = [_role(column, label_rows, body_rows, chosen) for column in range(width)]
    results = [c for c in range(width) if roles[c] in _SAMPLE_ROLES and _has_results(body_rows, analyte_column, c)]
    # Numbers to the left of the analytes usually count the rows.
    samples = [column for column in results if column > analyte_column] or results
    if not samples:
        raise InputError("it has analytes in rows, but no column of results")
    unit_column = roles.index("unit") if "unit" in roles else None
    _account_for_columns(label_rows, analyte_column, samples, roles, account)

    headings, columns = [], []
    for cells in label_rows:
        name = cells[analyte_column] or cells[0]
        headings.append("sample" if not name.strip() or column_role(name) == "analyte" else name)
        columns.append([cells[column] for column in samples])
    sample_units = [_unit_among([cells[column] for cells in label_rows]) for column in samples]
    if any(sample_units) and not any(holds_units("", cells) for cells in columns):
        headings.append("unit")
        columns.append(sample_units)
    section_unit = _unit_among([*titles[-1:], *(cells[analyte_column] for cells in label_rows)])
    for cells in body_rows:
        name = cells[analyte_column] or cells[0]
        if not any(cells[column].strip() for column in samples):  # such as "Anions (meq/L)"
            if not identify(name).is_known:
                section_unit = _unit_among(cells) or section_unit
            continue
        unit = "" if unit_column is None or is_missing(cells[unit_column]) else cells[unit_column].strip()
        if identify(name).quantity in DISSOLVED and not any(sample_units):
            unit = unit or section_unit
        headings.append(f"{name} ({unit.strip('()[]')})" if unit and not identify(name).unit else name)
        columns.append([_result(cells, column, roles) for column in samples])
    return Sheet(headings, columns, [column + 1 for column in samples], remarks=dict(enumerate(titles)))


def _require_aligned(page: Page, labels: list[tuple[int, list[str]]], body: list[tuple[int, list[str]]]) -> None:
    """A cell too many or too few in one row would give a sample its neighbour's value."""
    if not page.delimiter:
        return
    results = [(number, cells) for number, cells in body if any(map(is_number, cells))]
    width = max(len(cells) for _, cells in labels or results[:1])
    for number, cells in results:
        if (len(cells) > width and is_number(cells[-1])) or (page.is_spaced and len(cells) != width):
            raise InputError(f"the cells of row {number} do not line up with the {width} columns of the header")


def _role(column: int, label_rows: Rows, body_rows: Rows, chosen: dict[int, str]) -> str:
    if column in chosen:
        return chosen[column]
    headings = [row[column] for row in label_rows] or [""]
    cells = [row[column] for row in body_rows]
    if "unit" not in chosen.values() and any(holds_units(heading, cells) for heading in headings):
        return "unit"
    if any(summary_kind(heading) == "sure" for heading in headings):
        return "summary"
    role = column_role(headings[-1]) or column_role(headings[0])
    return "" if role == "unit" else role


def _has_results(body_rows: Rows, analyte_column: int, column: int) -> bool:
    cells = (cells[column] for cells in body_rows if identify(cells[analyte_column]).is_known)
    return any(is_result(cell) or is_concentration_unit(split_unit(cell)[1]) for cell in cells)


def _unit_among(cells: list[str]) -> str:
    return next(
        (unit for cell in cells if (unit := identify(cell).unit) and len(unit) > 1 and is_concentration_unit(unit)), ""
    )


def _result(cells: list[str], column: int, roles: list[str]) -> str:
    has_flag = roles[column + 1 : column + 2] == ["flag"]
    return with_flag(cells[column], cells[column + 1]) if has_flag else cells[column]


def _account_for_columns(
    label_rows: Rows,
    analyte_column: int,
    samples: list[int],
    roles: list[str],
    account: Account,
) -> None:
    for column, role in enumerate(roles):
        heading = next(
            (cells[column] for cells in reversed(label_rows) if cells[column].strip()), f"column {column + 1}"
        )
        if column == analyte_column:
            account.use(heading, "the analyte")
        elif role == "unit" and column == roles.index("unit"):
            account.use(heading, "each row's unit")
        elif role == "flag" and column - 1 in samples:
            account.use(heading, REMARKS)
        elif column not in samples:
            account.ignore(heading)
    account.note("each sample's row number is that of its column in the file")
