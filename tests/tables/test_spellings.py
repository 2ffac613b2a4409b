"""Other ways to write one column. Each must give the samples of the plain way."""

import pytest

REST = {"Na (mg/L)": "3100", "Cl (mg/L)": "4800"}


def table(columns):
    return "well\t" + "\t".join(columns) + "\nAlder\t" + "\t".join(columns.values()) + "\n"


def spellings(plain, others):
    return [pytest.param(plain, {heading: cell}, id=heading) for heading, cell in others.items()]


# The converted values follow from the molar masses of SO4 (96.0626), S (32.065), NO3 (62.0049), N (14.0067),
# HCO3 (61.0168) and CaCO3 (100.0869).
CASES = [
    *spellings(
        {"T (K)": "333.15"},
        dict.fromkeys(["temp_field (°C)", "Temperature, water, deg C", "FieldTempC", "t/°C", "T_res [degC]"], "60")
        | dict.fromkeys(["Reservoir temperature (ºC)", "Temp..C.", "水温(℃)", "Температура, °C", "p00010"], "60")
        | {"BHT (F)": "140", "TEMP_F": "140", "temp_sample": "333.15", "Temperature": "60 °C"},
    ),
    *spellings(
        {"SO4 (mg/L)": "960.626"},
        dict.fromkeys(["S(6) (mg/L)", "S6_mgL", "SO₄²⁻ [mg·L⁻¹]", "Sulphate, dissolved, mg/l", "p00945"], "960.626")
        | dict.fromkeys(["Sulfate (mg SO4/L)", "SO4..mg.L.", "Sulfate by nephelometry (mg/L)", "SO4 (мг/л)"], "960.626")
        | dict.fromkeys(["SO4-S (mg/L)", "Sulfate-S (mg/L)", "Sulfate (mg S/L)", "SO4 (mg/L as S)"], "320.65")
        | {"S(VI) (mmol/L)": "10", "SO4 (meq/L)": "20", "sulfate (kg/m3)": "0.960626", "SO4": "960.626 mg/L"},
    ),
    *spellings({"SO4 (meq/L)": "20"}, {"SO4 (mg-eq/L)": "20", "SO4, мг-экв/л": "20", "SO4_mgpl": "960.626"}),
    *spellings(
        {"Ca (mmol/L)": "5"},
        dict.fromkeys(["Ca hardness (mg/L as CaCO3)", "Calcium hardness, mg/L", "Ca (mg CaCO3/L)"], "500.4345"),
    ),
    *spellings({"K (mmol/L)": "10"}, {"K mol/L": "0.01", "K_g_L": "0.390983", "K mg/L": "390.983"}),
    *spellings(
        {"NO3 (mg/L)": "620.049"},
        dict.fromkeys(["N(5) (mg/L)", "NO3-N (mg/L)", "NO3_mgN.L", "Nitrate as N, mg/L", "p00618"], "140.067"),
    ),
    *spellings(
        {"HCO3 (mg/L)": "610.168"},
        dict.fromkeys(["Alkalinity (mg/L as CaCO3)", "Alk_mgL_CaCO3", "Total alkalinity, mg CaCO3/L"], "500.4345")
        | dict.fromkeys(["Bicarbonate as CaCO3 (mg/L)", "Alkalinity (mg/L)", "p29801"], "500.4345")
        | dict.fromkeys(["Alkalinity (pH 4.5), mg/L CaCO3", "Alk @ pH4.3 (mg/L)"], "500.4345")
        | {"Bicarbonate, water, fixed endpoint (pH 4.5) titration, field, milligrams per liter": "610.168"}
        | {"DIC (mg/L)": "120.107", "TIC (mmol/L)": "10"}
        | {"Alkalinity as HCO3 (mg/L)": "610.168", "Alk (meq/L)": "10", "C(4) (mmol/L)": "10"},
    ),
]


@pytest.mark.parametrize(("plain", "other"), CASES)
def test_headings(plain, other, read, content):
    assert content(read(table(REST | other))) == pytest.approx(content(read(table(REST | plain))))


@pytest.mark.parametrize("heading", ["KNa", "Na+K", "Na + K", "K+Na", "Sodium plus potassium"])
def test_sodium_with_potassium_stands_in_for_sodium(heading, read, content):
    samples = read(table({"Na": "", heading: "3100", "Cl": "4800"}), unit="mg/L")
    assert content(samples) == pytest.approx(content(read(table(REST))))
    assert samples.notes == {0: ["Na+ is taken from Na+K"]}


@pytest.mark.parametrize(
    "cell", ["mdl", "<PQL", "b.d.l.", "ND", "< 0.5", "ND (0.5)", "0.5 U", "Not Detected", "NaN", "#N/A", "-9999", "--"]
)
def test_words_for_nothing(cell, read, content):
    assert content(read(table(REST | {"K (mg/L)": cell}))) == pytest.approx(content(read(table(REST))))


@pytest.mark.parametrize("cell", ["3 100", "3'100", "3,100.0", "3.100,0", "3.1E+03", "3100 ± 20", "E 3100", "3100 J"])
def test_numbers(cell, read, content):
    assert content(read(table(REST | {"Na (mg/L)": cell}))) == pytest.approx(content(read(table(REST))))


@pytest.mark.parametrize("heading", ["units", "UNITS", "Conc. unit", "reported in"])
def test_a_row_has_its_own_unit_whatever_the_flag_says(heading, read, content):
    samples = read(table({heading: "ppm", "Na": "3100", "Cl": "4800"}), unit="mg/L")
    assert content(samples) == pytest.approx(content(read(table({"Na (ppm)": "3100", "Cl (ppm)": "4800"}))))


@pytest.mark.parametrize("heading", ["FinalUnits", "Einheit", "in"])
def test_a_long_tables_units_are_found_among_those_of_its_field_readings(heading, read, content):
    results = ["Na,3.1,g/L", "Cl,4.8,g/L", "Temperature,25,°C", "Conductivity,13,mS/cm", "Turbidity,2,NTU"]
    text = f"well,analyte,value,{heading}\n" + "".join(f"Alder,{result}\n" for result in results)
    assert content(read(text, unit="mg/L")) == pytest.approx(content(read(table(REST))))


@pytest.mark.parametrize(
    "units",
    [("Na_unit", "Cl_unit", "temperature_scale"), ("NaUnit", "ClUnit", "TempUnits"), ("NAUOM", "CLUOM", "Tunit")],
)
def test_a_column_has_its_own_column_of_units(units, read, content):
    values = {"Na": "3.1", "Cl": "4.8", "temperature": "104"}
    samples = read(table(values | dict(zip(units, ["g/L", "g/L", "F"], strict=True))), unit="mg/L")
    assert content(samples) == pytest.approx(content(read(table(REST | {"T (°C)": "40"}))))


@pytest.mark.parametrize("around", ["All in g/L\n{}", "{}\nNote: all in g/L\n"])
def test_a_flag_that_overrules_the_file_is_pointed_out(around, read):
    lines = read(around.format(table({"Na": "3.1", "Cl": "4.8"})), unit="mg/L").account.lines()
    assert "--unit mg/L is used, although the file says g/L" in lines


def test_detection_limits_may_stand_between_the_names_and_the_units(read, content):
    samples = read("well,Na,Cl\nDetection limit,0.1,0.2\nUnits,g/L,g/L\nAlder,3.1,4.8\n")
    assert content(samples) == pytest.approx(content(read(table(REST))))


def test_dates_of_analysis_do_not_split_a_sample_and_dates_of_sampling_do(read, content):
    once = "sample,date,ion,value,unit\nA,2020-01-01,Na,3100,mg/L\nA,2020-01-02,Cl,4800,mg/L\n"
    assert content(read(once)) == pytest.approx(content(read(table(REST))))
    assert read(once + "A,2020-01-02,Sodium,3.1,g/L\n").columns[1] == ["2020-01-01", "2020-01-02"]


def test_one_column_can_show_that_quoted_commas_mark_thousands(read, content):
    plain = "Na,Cl\n640,1000\n3100,4800\n"
    grouped = plain.replace("3100", '"3,100"')
    assert content(read(grouped, unit="mg/L")) == pytest.approx(content(read(plain, unit="mg/L")))


@pytest.mark.parametrize(
    ("heading", "cell", "name", "value"),
    [
        *((heading, "7900", "dissolved solids", 7.9e-3) for heading in ("TDS (mg/L)", "TDS @180C, mg/l", "p70300")),
        ("Sólidos totales disueltos (g/L)", "7.9", "dissolved solids", 7.9e-3),
        *((heading, "7.9", "salinity", 7.9e-3) for heading in ("Salinity", "salinity (PSU)", "Salinity, ppth")),
        *((heading, "14000", "conductivity", 1.4) for heading in ("EC (µS/cm)", "SC_uScm", "p00095", "K25, µmho/cm")),
        *((heading, "14", "conductivity", 1.4) for heading in ("Cond. at 25 °C [mS cm-1]", "ECw (dS/m)")),
        ("Density at 20 °C (kg/m3)", "1004", "density", 1.004),
        ("Specific gravity @ 60F", "1.004", "density", 1.004),
        *((heading, "7.2", "pH", 7.2) for heading in ("PH", "pH_field", "pH (standard units)", "pH at 25°C", "p00400")),
    ],
)
def test_measures_of_the_whole_sample(heading, cell, name, value, read):
    assert read(table(REST | {heading: cell})).stated[name].value == pytest.approx([value])


@pytest.mark.parametrize("heading", ["Oil density (g/cm3)", "Saturation pH", "pH error", "TDS load", "Sc"])
def test_what_only_sounds_like_a_measure_is_none(heading, read):
    assert read(table(REST | {heading: "1.1"})).stated == {}


def test_calcium_is_preferred_to_its_hardness(read, content):
    plain = REST | {"Ca (mg/L)": "300"}
    both = plain | {"Calcium hardness (mg/L as CaCO3)": "740", "Hardness (mg/L as CaCO3)": "900"}
    assert content(read(table(both))) == pytest.approx(content(read(table(plain))))


@pytest.mark.parametrize(
    ("heading", "looks_like"),
    [
        ("Air temp (°C)", "a temperature"),
        ("T Na-K (°C)", "a temperature"),
        ("TC", "a temperature"),
        ("Unit", "a unit"),
        ("Alkalinity As Ca Co3 (Mg/L)", "an alkalinity"),
        ("Na/Cl", "a major ion or a salt"),
        ("Na_Cl", "a major ion or a salt"),
        ("Na (%)", "a major ion or a salt"),
        ("NaCl equivalent (ppm)", "a major ion or a salt"),
    ],
)
def test_a_lookalike_is_not_used_and_is_pointed_out(heading, looks_like, read, content):
    samples = read(table(REST | {heading: "40"}), unit="mg/L")
    assert content(samples) == pytest.approx(content(read(table(REST))))
    assert f"not used, but looks like {looks_like}: {heading!r}" in samples.account.lines()


@pytest.mark.parametrize("heading", ["S04", "Sulfatt", "MEG", "component3", "C6H12O6", "acetic acid", "sodium citrate"])
def test_an_unknown_heading_among_the_solutes_takes_their_unit(heading, read):
    samples = read(table({"Na": "3100", "Cl": "4800", heading: "900"}), unit="mg/L")
    assert samples.unknown_labels == [heading]


@pytest.mark.parametrize(
    "heading", ["Na/Cl", "Ca_Mg_ratio", "SI_CaSO4", "Calcite", "Fe flag", "SAR", "depth", "Year", "Eh (mV)", "aw"]
)
def test_other_columns_among_the_solutes_do_not(heading, read):
    assert not read(table({"Na": "3", "Cl": "3", heading: "2"}), unit="mol/kg").unknown_moles.any()


@pytest.mark.parametrize("total", ["Sodio total", "Sodium total", "Sódio total", "Natrium gesamt", "Sodio totale"])
@pytest.mark.parametrize("dissolved", ["Sodio disuelto", "Sodium dissous", "Sódio dissolvido", "Natrium, gelöst"])
def test_dissolved_goes_before_total(total, dissolved, read, content):
    samples = read(table({total: "3500", dissolved: "3100", "Cl": "4800"}), unit="mg/L")
    assert content(samples) == pytest.approx(content(read(table(REST))))


def test_bicarbonate_is_preferred_to_alkalinity(read, content):
    plain = REST | {"HCO3 (mg/L)": "300"}
    assert content(read(table(plain | {"Alkalinity (meq/L)": "9"}))) == pytest.approx(content(read(table(plain))))


def test_carbonate_is_taken_out_of_the_alkalinity(read, content):
    given = REST | {"CO3 (mmol/L)": "2", "Alk (meq/L)": "9"}
    plain = REST | {"CO3 (mmol/L)": "2", "HCO3 (mM)": "5"}
    assert content(read(table(given))) == pytest.approx(content(read(table(plain))))


def test_the_charges_show_that_an_alkalinity_is_a_mass_of_bicarbonate(read, content):
    samples = read(table({"Na (mmol/L)": "10", "Alkalinity (mg/L)": "610.168"}))
    assert content(samples) == pytest.approx(content(read(table({"Na (mmol/L)": "10", "HCO3 (mmol/L)": "10"}))))


def test_a_salt_that_restates_its_ions_is_not_added(read, content):
    assert content(read(table(REST | {"NaCl (mg/L)": "7910"}))) == pytest.approx(content(read(table(REST))))


def test_a_bad_cell_costs_its_row_unless_no_model_takes_the_species(read):
    samples = read("Na,Cl,Fe\n3100,4800,>10\n3100,48oo,1\n", unit="mg/L")
    assert samples.errors == {1: "in 'Cl', '48oo' is not a number"}
    assert samples.doubts["an unread cell"][0].startswith("Fe+2 is left out")


def test_a_plural_is_not_sulfur(read, content):
    samples = read(table(REST | {"Samples": "3", "RESULTS": "9"}), unit="mg/L")
    assert content(samples) == pytest.approx(content(read(table(REST))))
