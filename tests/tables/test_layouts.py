"""One pair of analyses in every layout, and in the shapes that each format's documentation allows."""

import pytest

from tensiolyte.tables.samples import read_samples

PLAIN = "well,T (°C),Na (mg/L),Cl (mg/L),SO4 (mg/L)\nAlder,40,31000,47400,600\nBirch,20,4700,7250,\n"
BODY = PLAIN.partition("\n")[2]
LAYOUTS = {
    "titles and totals": (
        "wide",
        "Na and Cl in the wells\n\n" + PLAIN + "Mean,30,17850,27325,600\nWHO limit,,200,250,250\n",
    ),
    "a total that only its numbers show": ("wide", PLAIN + "Sum of both fields,,35700,54650,600\n"),
    "a row of units": ("wide", "well,T,Na,Cl,SO4\n,°C,mg/L,mg/L,mg SO4/L\n" + BODY),
    "groups above the names": ("wide", "well,T,Cations (mg/L),Anions (mg/L),\n,°C,Na,Cl,SO4\n" + BODY),
    "a merged unit above the names": ("wide", "well,T (°C),mg/L,,\n,,Na,Cl,SO4\n" + BODY),
    "the unit in a footnote": ("wide", "well,T (°C),Na,Cl,SO4\n" + BODY + "\nAll values are in mg/L,,,,\n"),
    "Markdown": (
        "wide",
        "| T (°C) | Na (mg/L) | Cl (mg/L) | SO4 (mg/L) |\n|---|---|---|---|\n| 40 | 31000 | 47400 | 600 |\n"
        "| 20 | 4700 | 7250 | |\n",
    ),
    "labels that sound like headings": (
        "wide",
        "name,kind,note,T (°C),Na (mg/L),Cl (mg/L),SO4 (mg/L),K (mg/L),Li (mg/L)\n"
        "B,brine,S,40,31000,47400,600,,\nF,water,K,20,4700,7250,,,\n",
    ),
    "produced waters 3.0": (
        "USGS produced waters",
        "IDUSGS,TEMP,UNITSORIG,TDS,Na,KNa,Cl,SO4,CHARGEBAL\n1,104,ppm,79000,31000,,47400,600,0\n"
        "2,68,mg/L,11950,,4700,7250,,0\n",
    ),
    "Water Quality Portal": (
        "long",
        "ActivityIdentifier,ActivityStartDate,MonitoringLocationIdentifier,ResultDetectionConditionText,"
        "CharacteristicName,ResultSampleFractionText,ResultMeasureValue,ResultMeasure/MeasureUnitCode,"
        "ResultStatusIdentifier\n"
        'field1,2020-01-05,Alder,,"Temperature, water",,40,deg C,Final\n'
        "lab1,2020-01-05,Alder,,Sodium,Total,33000,mg/l,Final\n"
        "lab1,2020-01-05,Alder,,Sodium,Dissolved,31000,mg/l,Final\n"
        "lab1,2020-01-05,Alder,,Chloride,Dissolved,47400,mg/l,Final\n"
        "lab1,2020-01-05,Alder,,Sulfate,Dissolved,600000,ug/l,Final\n"
        "lab1,2020-01-05,Alder,,Calcium,Dissolved,9000,mg/l,Rejected\n"
        'lab2,2020-01-06,Birch,,"Temperature, air",,3,deg C,Final\n'
        'lab2,2020-01-06,Birch,,"Temperature, water",,68,deg F,Final\n'
        "lab2,2020-01-06,Birch,,Sodium,Dissolved,4700,mg/l,Final\n"
        'lab2,2020-01-06,Birch,,"Sodium, percent total cations",,100,%,Final\n'
        "lab2,2020-01-06,Birch,,Chloride,Dissolved,7250,mg/l,Final\n"
        "lab2,2020-01-06,Birch,Not Detected,Sulfate,Dissolved,,,Final\n",
    ),
    "USGS Samples": (
        "long",
        "Activity_ActivityIdentifier,Activity_Media,Result_Characteristic,Result_Measure,Result_MeasureUnit\n"
        'a,Water,"Temperature, water",40,deg C\na,Water,Sodium,31000,mg/L\na,Water,Chloride,47400,mg/L\n'
        "a,Water,Sulfate,600,mg/L\nc,Sediment,Sodium,90,mg/kg\n"
        'b,Water,"Temperature, water",20,deg C\nb,Water,Sodium,4700,mg/L\nb,Water,Chloride,7250,mg/L\n',
    ),
    "WaterTAP": (
        "long",
        "case_study,scenario,water_type,variable,value,unit\na,base,feed,sodium,31,kg/m3\na,base,feed,flow,4,m3/s\n"
        "a,base,feed,chloride,47.4,kg/m3\na,base,feed,sulfate,0.6,kg/m3\na,base,feed,temperature,40,C\n"
        "a,base,raw,sodium,4.7,kg/m3\na,base,raw,chloride,7.25,kg/m3\na,base,raw,temperature,20,C\n",
    ),
    "a laboratory's export": (
        "long",
        "Client ID,Temp (C),Analyte,Result,Qualifier,Units\nAlder,40,Sodium,31000,,mg/L\n,40,Chloride,47400,J,mg/L\n"
        ",40,Sulfate,600,,mg/L\nBirch,20,Sodium,4700,,mg/L\n,20,Chloride,7250,,mg/L\n,20,Sulfate,50,U,mg/L\n",
    ),
    "a sample's name typed in two ways": (
        "long",
        "well,ion,value,unit\nAlder,T,40,°C\nALDER,Na,31,g/L\nalder.,Cl,47.4,g/L\nAlder,SO4,0.6,g/L\n"
        "Birch,T,20,°C\nBirch,Na,4.7,g/L\nBirch,Cl,7.25,g/L\n",
    ),
    "samples to the left of the analytes": (
        "analytes in rows",
        "Alder,Birch,unit,analyte\n40,20,°C,Temperature\n31,4.7,g/L,Na\n47.4,7.25,g/L,Cl\n0.6,,g/L,SO4\n",
    ),
    "NA as sodium, and as R's blank": (
        "long",
        "well,note,ion,value,unit\nAlder,NA,T,40,°C\nAlder,NA,NA,31,g/L\nAlder,NA,CL,47.4,g/L\nAlder,NA,SO4,0.6,g/L\n"
        "Birch,NA,T,20,°C\nBirch,NA,NA,4.7,g/L\nBirch,NA,CL,7.25,g/L\n",
    ),
    "analytes in capitals": (
        "analytes in rows",
        "ion,unit,Alder,Birch\nNA,g/L,31,4.7\nCL,g/L,47.4,7.25\nSO4,g/L,0.6,\nTEMP,°C,40,20\n",
    ),
    "a report": (
        "analytes in rows",
        "Report 7\nParameter,Unit,RL,Alder,Birch\nDate,,,2020-01-05,2020-01-06\nTemperature,°C,,40,20\n"
        "Sodium,mg/L,1,31000,4700\nChloride,mg/L,1,47400,7250\nSulfate,mg/L,5,600,<5\nTotal,mg/L,,79000,11950\n",
    ),
    "NWIS, a sample a row": (
        "NWIS",
        "# U.S. Geological Survey\n#\nsite_no\tp00010\tp00930\tp00940\tr00945\tp00945\n15s\t12s\t12s\t12s\t1s\t12s\n"
        "0123\t40\t31000\tE 47400\t\t600\n0124\t20\t4700\t7250\t<\t5\n",
    ),
    "NWIS, a result a row": (
        "long",
        "#\nsite_no\tparm_cd\tremark_cd\tresult_va\n15s\t5s\t1s\t12s\n1\t00010\t\t40\n1\t00930\t\t31000\n"
        "1\t00940\t\t47400\n1\t00945\t\t600\n2\t00010\t\t20\n2\t00930\t\t4700\n2\t00940\t\t7250\n2\t00945\t<\t5\n",
    ),
    "SOLUTION": (
        "PHREEQC input",
        "TITLE two wells\nSOLUTION 1-3 Alder\n -t 40 # Celsius\n pH 7\n units mg/l\n redox pe\n Na 31000\n"
        " Cl 47.4 g/L\n S(6) 600 as SO4\n -water 0.5\nEND\nsolution 4; temp 20; -units mg/L; Na 4700; Cl \\\n 7250\n",
    ),
    "SOLUTION_SPREAD": (
        "PHREEQC input",
        "SOLUTION_SPREAD\n-temp 20\n-units mg/l\nNumber\ttemp\tNa\tCl\tS\tDescription\n\t\t\tg/l\tas SO4\t\n"
        "1\t40\t31000\t47.4\t600\tAlder well\n2\t\t4700\t7.25\t\tBirch well\n",
    ),
}


@pytest.mark.parametrize("name", LAYOUTS)
def test_every_layout_gives_the_same_samples(name, read, content):
    layout, text = LAYOUTS[name]
    samples = read(text)
    assert samples.account.layout == layout
    assert content(samples) == pytest.approx(content(read(PLAIN)))


def test_selected_output_has_the_totals_that_phreeqc_was_given(read, content):
    phreeqc = pytest.importorskip("phreeqc").Phreeqc()
    phreeqc.LoadBuiltInDatabase("phreeqc.dat")
    solution = "SOLUTION 1\ntemp 40\nunits mg/kgw\nNa 2500\nCl 3500\nS(6) 480\nN(5) 14\n"
    phreeqc.RunString(solution + "SELECTED_OUTPUT\n-temperature\n-totals Na Cl S(6) N(5)\n-molalities NaSO4-\nEND\n")
    columns = phreeqc.GetSelectedOutput()
    output = read("\t".join(columns) + "\n" + "\t".join(str(values[0]) for values in columns.values()) + "\n")
    assert output.account.layout == "PHREEQC selected output"
    assert content(output) == pytest.approx(content(read(solution)), rel=1e-3)  # its atomic weights are its own


def test_the_account_names_the_layout_the_header_and_every_column(read):
    assert read("Survey\nwell,Na (mg/L),Cl (g/L),depth\nAlder,3100,4.8,90\nBirch,310,0.48,80\n").account.lines() == [
        "layout: wide, header in row 2",
        "used: 'Na (mg/L)' as Na+ in mg/L; 'Cl (g/L)' as Cl- in g/L",
        "ignored: 'well', 'depth'",
        "no temperature in the table: 298.15 K is assumed",
    ]


def test_a_sample_may_be_called_like_a_summary(read):
    samples = read("well,Na (mg/L),Cl (mg/L)\nTotal 7,310,480\nTotal 9,620,960\nMax,100,150\n")
    assert samples.columns[0] == ["Total 7", "Total 9", "Max"]


@pytest.mark.parametrize(
    ("encoding", "temperature", "micrograms"),
    [
        *((name, "T (°C)", "µg/L") for name in ("utf-8-sig", "utf-16", "utf-16-be", "cp1252", "cp850", "mac_roman")),
        ("cp1251", "Температура, °C", "мкг/л"),
        ("cp932", "水温(℃)", "μg/L"),
        ("gbk", "温度(℃)", "μg/L"),
    ],
)
def test_encodings(encoding, temperature, micrograms, read, saved, content):
    body = "A;40;31,0;47.400;600.000\r\nB;20;4,7;7.250;\r\n"
    text = f"well;{temperature};Na (g/L);Cl (mg/L);SO4 ({micrograms})\r\n{body}"
    assert content(read_samples(saved(text, encoding))) == pytest.approx(content(read(PLAIN)))


@pytest.mark.parametrize(
    ("headings", "against_air", "against_gas"),
    [
        ("Lab temperature (°C),Reservoir temperature (°C),Pressure (bar)", 70, 70),
        ("Sample temperature (°C),BHT (°C),Formation pressure (bar)", 20, 70),
        ("T_wellhead (°C),T_reservoir (°C),P_wellhead (bar)", None, 20),
        ("Lab temp (°C),depth,Reservoir pressure (bar)", 20, None),
        ("Field temperature (°C),depth,Downhole P (bar)", 20, None),
        ("Lab temp (°C),depth,Lab pressure (bar)", 20, 20),
    ],
)
def test_a_temperature_goes_with_the_pressure_of_its_place(headings, against_air, against_gas, read):
    for celsius, is_gas in ((against_air, False), (against_gas, True)):
        samples = read(f"NaCl (mol/kg),{headings}\n1,20,70,100\n", against_gas=is_gas)
        assert (None if samples.errors else round(samples.temperature[0] - 273.15)) == celsius


def test_a_blank_temperature_is_taken_from_the_next_best_column(read):
    samples = read("NaCl (M),T (°C),Discharge temp (°C),Reservoir temp (°C)\n1,30,35,180\n1,,50,180\n1,,,180\n,,,9\n")
    assert samples.temperature[:3] - 273.15 == pytest.approx([30, 50, 25])
    assert "no temperature in 1 of 3 samples: 298.15 K is assumed" in samples.account.notes
