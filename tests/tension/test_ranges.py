import click
import pytest

import tensiolyte as tl
from support import rows_of
from tensiolyte.cli.main import COMMANDS, main
from tensiolyte.tension.ranges import parse_values


@pytest.mark.parametrize(
    ("given", "unit", "expected"),
    [
        ("10,20,30bar", "MPa", [1, 2, 3]),
        ("50:100bar:2", "MPa", [5, 10]),
        ("50:100:2bar", "MPa", [5, 10]),
        ("1:100:3:log bar", "MPa", [0.1, 1, 10]),
        ("10,50:100bar:2", "MPa", [1, 5, 10]),
        ([10, "20", "30 bar"], "MPa", [1, 2, 3]),
        ([5, "100bar", "20MPa"], "MPa", [5, 10, 20]),
        ("100bar:20MPa:2", "MPa", [10, 20]),
        ("260,280F", "K", [399.816667, 410.927778]),
        ("-5,25°C", "K", [268.15, 298.15]),
        ("5,10mmol/kg", "mol/kg", [0.005, 0.01]),
        ("1,2km", "m", [1000, 2000]),
    ],
)
@pytest.mark.filterwarnings("error")
def test_a_unit_at_the_end_covers_the_list(given, unit, expected):
    assert parse_values(given, unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("given", "unit", "expected"),
    [("25C,300", "K", [298.15, 300]), ("300,50C", "K", [300, 323.15]), ("1MPa,2,30bar", "MPa", [1, 2, 3])],
)
def test_a_plain_number_that_no_unit_covers_is_warned_about(given, unit, expected):
    with pytest.warns(UserWarning, match=f"has no unit and is taken as .* {unit}"):
        assert parse_values(given, unit) == pytest.approx(expected)


@pytest.mark.parametrize(
    "text", ["", "1,,2", "1 2", "1,2K", "1,2psig", "1:2:3.5", "1:2:1e3", "1:2bar:3psi", "0:1:3:log"]
)
def test_what_is_no_list_of_pressures_is_refused(text):
    with pytest.raises(tl.InputError, match=r"pressure|range"):
        parse_values(text, "MPa")


def test_commands_and_case_files_follow_the_rule(cli):
    rows = rows_of(cli("curve NaCl --molality 1 --model marcus --gas H2 --pressure 10,20,30bar --format csv").out)
    assert [float(row["pressure_MPa"]) for row in rows] == pytest.approx([1, 2, 3])
    case = {"solutes": "NaCl", "models": "marcus", "molality": 1, "gas": "H2", "pressures": [10, 20, "30bar"]}
    assert tl.sweep(case)["pressure_MPa"] == pytest.approx([1, 2, 3])


def single_valued_options():
    commands = {name: main.get_command(click.Context(main), name) for name in COMMANDS}
    for name, group in list(commands.items()):
        commands |= {f"{name} {own}": command for own, command in getattr(group, "commands", {}).items()}
    for name, command in commands.items():
        for option in command.params:
            if isinstance(option, click.Option) and not (option.multiple or option.is_flag):
                yield name, option.opts


def test_every_repeated_option_that_cannot_add_up_is_refused(cli):
    options = list(single_valued_options())
    assert ("curve", ["--molality"]) in options
    for command, spellings in options:
        done = cli(f"{command} {spellings[0]} 1 {spellings[-1]} 2")
        assert (done.status, "is given twice" in done.err) == (2, True), (command, spellings)
