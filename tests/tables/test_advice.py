"""A refusal names its true cause, and the flag that it advises works."""

import shlex

import pytest

import tensiolyte as tl
from tensiolyte.cli.reading import measurement_arguments, table_arguments
from tensiolyte.tables.samples import read_samples

BRINE = "Na (mg/L),Cl (mg/L)\n3100,4800\n"
WARM = "Na (mg/L),Cl (mg/L),T (K)\n3100,4800,313.15\n"
TWO = BRINE + "310,480\n"
# The table, what is said of it, the flags as the user completes them, and the table that it then equals.
ANALYSES = [
    ("Na,Cl\n3100,4800\n", "give --unit", "--unit mg/L", BRINE),
    ("Na (mg/L),Cl (mg/1)\n3100,4800\n", "--column 'Cl (mg/L)=Cl (mg/1)'", "--column 'Cl (mg/L)=Cl (mg/1)'", BRINE),
    ("Na (mg/L),Cl (mg/L),K (cps)\n3100,4800,9\n", "--column 'ignore=K (cps)'", "--column 'ignore=K (cps)'", BRINE),
    *(
        (f"{heading},Cl (mg/L)\n3.1,4800\n", f"--column 'Na (mg/L)={heading}'", f"--column 'Na (g/L)={heading}'", BRINE)
        for heading in ("Na (10^3 mg/L)", "Na (mg/L x 1000)", "Na / 10³ mg L⁻¹", "Na (×10³ mg/L)")
    ),
    ("x1,x2\n3100,4800\n", "--column 'Na (mg/L)=NAME'", "--column 'Na (mg/L)=x1' --column 'Cl (mg/L)=2'", BRINE),
    ("Na (mg/L),Cl (mg/L),T\n3100,4800,40\n", "give --temperature-unit", "--temperature-unit C", WARM),
    ('Na (mg/L),Cl (mg/L)\n"3,100","4,800"\n', "--decimal point", "--decimal point", BRINE),
    ("Na (mg/L);Cl (mg/L)\n3.100;4.800\n", "--decimal comma", "--decimal comma", BRINE),
    ("Na (mg/L),Cl (mg/L),Xy (mg/L)\n3100,4800,900\n", "'ignore=Xy (mg/L)'", "--column 'ignore=Xy (mg/L)'", BRINE),
    ("Na (mg/L),Xy (mg/L)\n3100,4800\n", "--column ION=NAME", "--column Cl=Xy", BRINE),
    ("Na (mg/L),Cl (mg/L),Na+ (mg/L)\n3100,4800,900\n", "--column Na+=NAME", "--column Na+=1", BRINE),
    (
        "Na (mg/L),Cl (mg/L),T1 (°C),temp (°C),T (°C)\n3100,4800,5,40,70\n",
        "--column temperature=NAME",
        "--column temperature=temp",
        WARM,
    ),
    ("Na,Cl,u1,u2\n3100,4800,mg/L,ppm\n", "--column unit=NAME", "--column unit=u1", BRINE),
    (
        "well,ion,result,value,unit\na,Na,3100,1,mg/L\na,Cl,4800,2,mg/L\n",
        "--column value=NAME",
        "--column value=result",
        BRINE,
    ),
    (
        "method,ion,result,unit\na,Na,3100,mg/L\na,Cl,4800,mg/L\nb,Na,310,mg/L\nb,Cl,480,mg/L\n",
        "--column sample=NAME",
        "--column sample=method",
        TWO,
    ),
]
MEASUREMENTS = [
    ("c,sigma (mN/m)\n1,73.6\n2,75.2\n", "give --unit", "--unit mol/kg"),
    *(
        (f"{heading},sigma (mN/m)\n1000,73.6\n2000,75.2\n", "by a power of ten", "--unit mmol/kg")
        for heading in ("m / 10⁻³ mol kg⁻¹", "10³m/(mol·kg⁻¹)", "1000 m (mol/kg)", "molality x 1000")
    ),
    ("molality,σ / 10-3 N m-1\n1,73.6\n2,75.2\n", "by a power of ten", "--tension-unit mN/m"),
    ("molality,sigma\n1,0.0736\n2,0.0752\n", "give --tension-unit", "--tension-unit N/m"),
    ("molality,T,sigma (mN/m)\n1,77,73.6\n2,77,75.2\n", "give --temperature-unit", "--temperature-unit F"),
    ("q,sigma (mN/m)\n1,73.6\n2,75.2\n", "--column concentration=NAME", "--column concentration=q --unit mol/kg"),
    ("molality,reading\n1,73.6\n2,75.2\n", "--column sigma=NAME", "--column sigma=reading"),
    ("molality,a (mN/m),b (mN/m)\n1,70,73.6\n2,71,75.2\n", "--column sigma=NAME", "--column sigma=b"),
    ("molality,1,2,3\n1,73.6,73,74\n2,75.2,75,76\n", "--column sigma=NAME", "--column sigma=1"),
    ("bottle,molality,sigma (mN/m)\nKCl,1,73.6\nKCl,2,75.2\n", "--column ignore=bottle", "--column ignore=bottle"),
    (
        "a,b,molality,sigma (mN/m)\nNaCl,KCl,1,73.6\nNaCl,KBr,2,75.2\n",
        "--column solute=NAME",
        "--column solute=a",
    ),
]


def options(flags):
    """What the command line makes of the flags."""
    given = dict.fromkeys(["unit", "tension_unit", "temperature_unit", "temperature", "decimal", "encoding", "sheet"])
    given["column"] = ()
    words = shlex.split(flags)
    for flag, value in zip(words[::2], words[1::2], strict=True):
        given[flag[2:].replace("-", "_")] = (*given["column"], value) if flag == "--column" else value
    return given


def checked_samples(path, **arguments):
    if error := tl.predict(path, strict=True, **arguments)["error"][0]:
        raise tl.InputError(error)
    return read_samples(path, **arguments)


@pytest.mark.parametrize(("text", "advice", "flags", "plain"), ANALYSES, ids=[case[2] for case in ANALYSES])
def test_analyses(text, advice, flags, plain, saved, read, content):
    with pytest.raises(tl.InputError) as refusal:
        checked_samples(saved(text))
    assert advice in str(refusal.value)
    followed = checked_samples(saved(text), **table_arguments(options(flags)))
    assert content(followed) == pytest.approx(content(read(plain)))


@pytest.mark.parametrize(("text", "advice", "flags"), MEASUREMENTS, ids=[case[2] for case in MEASUREMENTS])
def test_measurements(text, advice, flags, saved):
    with pytest.raises(tl.InputError) as refusal:
        tl.read_measurements(saved(text), "NaCl")
    assert advice in str(refusal.value)
    (series,) = tl.read_measurements(saved(text), "NaCl", **measurement_arguments(options(flags)))
    assert [*series.request.concentration, *series.tension] == pytest.approx([1, 2, 73.6, 75.2])
    assert series.request.temperature == pytest.approx(298.15)


def test_an_increment_whose_symbol_was_lost_is_not_taken_for_a_tension(saved):
    path = saved("molality,?? (mN/m)\n4,6.6\n5,8.3\n")
    with pytest.raises(tl.InputError, match="--column 'delta_sigma="):
        tl.read_measurements(path, "NaCl")
    assert tl.read_measurements(path, "NaCl", columns={"delta_sigma": "?? (mN/m)"})[0].is_increment


def test_an_encoding_that_is_not_detected(saved, read, content):
    path = saved("Na (мг/л),Cl (мг/л)\n3100,4800\n", "koi8_r")
    with pytest.raises(tl.InputError, match="--encoding"):
        read_samples(path)
    assert content(read_samples(path, encoding="koi8_r")) == pytest.approx(content(read(BRINE)))


def test_the_command_maps_columns_and_says_how_it_read_them(cli, saved):
    run = cli(
        "predict --column Na=x1 --column Cl=x2 --column temperature=3 --unit mg/L", saved("x1,x2,x3\n3100,4800,9\n")
    )
    assert run.status == 0
    assert "used: 'x1' as Na+ in mg/L; 'x2' as Cl- in mg/L; 'x3' as the temperature in °C" in run.err


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Cation,mg/L,Anion,mg/L\nNa,3100,Cl,4800\nCa,200,SO4,480\n", "list them all in one column"),
        ("well,depth\nAlder,90\n", "no column of an ion or salt"),
        ("SOLUTION 1\nNa 1 Halite\nCl 1\n", "equilibrium with 'Halite'"),
        (BRINE + "3100,5,4800,5\n", "do not line up"),
        (BRINE + "Na (g/L),Cl (g/L)\n3.1,4.8\n", "second header"),
    ],
)
def test_what_no_flag_mends_is_refused_for_its_cause(text, cause, read):
    try:
        message = " ".join(read(text).errors.values())
    except tl.InputError as error:
        message = str(error)
    assert cause in message


def test_a_pressure_with_no_unit_in_a_table_of_analyses(read):
    text = "Na (mg/L),Cl (mg/L),Pressure\n3100,4800,100\n"
    with pytest.raises(tl.InputError, match=r"--column 'pressure \(bar\)=Pressure'"):
        read(text, against_gas=True)
    assert read(text, against_gas=True, columns={"pressure (bar)": "Pressure"}).pressure == pytest.approx([10])
