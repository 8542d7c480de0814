"""Lists of machines as people write them. Each must give the same two machines."""

import pytest
import xlsxwriter

import xlchp

EXPECTED = [
    ("3516", 1200, 0.355, 0.44, "hhv", 2500, 0.015, None, None, None),
    ("Unit B", 65, 0.26, 0.5, "hhv", 4000, None, None, None, None),
]
HEADINGS = "Model,Unit size (kW),Electric efficiency,Heat efficiency,Heating value,Installed cost ($/kW)"


def read(tmp_path, text):
    (tmp_path / "list.csv").write_text(text, encoding="utf-8")
    rows = xlchp.with_machines(xlchp.example(), tmp_path / "list.csv").tables["machines"]
    return [row for row in rows if any(row)]


@pytest.mark.parametrize(
    "text",
    [
        f"{HEADINGS},O&M cost ($/kWh)\n3516,1200,0.355,0.44,HHV,2500,0.015\nUnit B,65,0.26,0.5,hhv,4000,\n",
        "model,unit_kw,electric_efficiency,heat_efficiency,basis,cost_per_kw,om_cost_per_kwh\n"
        '3516,"1,200",35.5%,44%,HHV,"$2,500",$0.015\nUnit B,65,26%,50%,HHV,"$4,000",n/a\nTotal,1265,,,,,\n',
        "Quotes of May\n\nName;Capacity (MW);Electrical efficiency (% HHV);Thermal efficiency (% HHV);"
        "Price ($ per unit);O&M (cents/kWh);Vendor\n3516;1,2;35,5;44;3000000;1,5;X\n\n"
        "Unit B;0,065;26;50;260000;;Y\nPrices exclude tax\n",
    ],
)
def test_headings_units_and_number_forms(tmp_path, text):
    assert read(tmp_path, text) == EXPECTED


def test_a_spreadsheet_whose_list_is_not_on_its_first_sheet(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "list.xlsx") as book:
        book.add_worksheet("Notes").write(0, 0, "Quotes")
        sheet = book.add_worksheet("List")
        rows = [[*HEADINGS.split(","), "O&M ($/kWh)"], [3516, *EXPECTED[0][1:7]], EXPECTED[1][:7]]
        for index, row in enumerate(rows):
            sheet.write_row(2 + index, 1, row)
    assert (
        list(xlchp.with_machines(xlchp.example(), tmp_path / "list.xlsx").tables["machines"][:2]) == EXPECTED
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("date,kwh\n2024-01-01,5\n", "No list of machines"),
        (f"{HEADINGS}\n", "has 0 machines"),
        (HEADINGS + "\nA,100,0.3,0.4,LHV,3000" * 101, "from 1 to 100"),
        ("Model,kW,Electric efficiency,$/kW\nA,100,0.3,3000\n", 'no column for "Heat efficiency"'),
        (f"{HEADINGS}\nA,100,0.3,0.4,LHV,3000\nB,100,0.3,,LHV,3000\n", "line 3: Heat efficiency is blank"),
        (f"{HEADINGS}\nA,100,0.3,0.4,LHV,3000\nB\nC,100,0.3,0.4,LHV,3000\n", "line 3: Unit size is blank"),
        (f"{HEADINGS}\nA,big,0.3,0.4,LHV,3000\n", "line 2.*not a number"),
        (f"{HEADINGS}\nA,100,0.3,0.4,LHV,3,000\n", "line 2.*extra separator"),
        (f"{HEADINGS}\nA,100,0.3,0.4,gross?,3000\n", "line 2: Heating value"),
        (HEADINGS.replace(" ($/kW)", "") + "\nA,100,0.3,0.4,LHV,3000\n", "what the cost is for"),
        (
            HEADINGS.replace("Heat efficiency", "Heat efficiency HHV") + "\nA,100,0.3,0.4,LHV,3000\n",
            "say HHV",
        ),
        (f"{HEADINGS},Price ($/kW)\nA,100,0.3,0.4,LHV,3000,2000\n", "could be either"),
    ],
)
def test_what_is_unclear_is_refused(tmp_path, text, words):
    with pytest.raises(xlchp.InputError, match=words):
        read(tmp_path, text)


def one_machine(tmp_path, size="Size (kW)", cost="Cost ($/kW)", om="O&M ($/kWh)", cells="600,2900,0.018"):
    (row,) = read(
        tmp_path, f"Model,Electric efficiency,Heat efficiency,{size},{cost},{om}\nA,0.3,0.4,{cells}\n"
    )
    return row[1], row[5], row[6]


@pytest.mark.parametrize(
    "form",
    [
        ("Size (W)", "Installed cost (k$/kW)", "O&M (mills/kWh)", "600000,2.9,18"),
        ("Net output MWe", "Cost ($/W)", "O&M (¢/kWh)", "0.6,2.9,1.8"),
        ("Rating (kWe at ISO)", "Price ($000 per unit)", "Maintenance USD/MWh", "600,1740,18"),
        ("Capacity", "Capex (2024 $/net kW installed)", "Variable O&M", "600,2900,0.018"),
        ("kW per unit", "Cost each", "O&M cost per kWh", "600,1740000,0.018"),
    ],
)
def test_a_headings_scale_is_applied(tmp_path, form):
    assert one_machine(tmp_path, *form) == pytest.approx((600, 2900, 0.018))


@pytest.mark.parametrize(
    "heading",
    [
        {"size": "Size (kVA)"},
        {"size": "Power hp"},
        {"size": "Size (horses)"},
        {"cost": "Cost (M$/kW)"},
        {"cost": "Cost (€/kW)"},
        {"om": "O&M ($/kW)"},
        {"om": "O&M $ per thousand kWh"},
    ],
)
def test_a_unit_that_cannot_be_converted_is_refused_by_its_heading(tmp_path, heading):
    with pytest.raises(xlchp.InputError, match="cannot be converted") as refusal:
        one_machine(tmp_path, **heading)
    assert all(text in str(refusal.value) for text in heading.values())
