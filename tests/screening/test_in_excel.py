"""The button and the worksheet function, from their VBA, in the stand-in for Excel. Expected values are the paper's."""

from dataclasses import replace

import pytest

from tests.live.excel import MOST_TRIPS
from tests.screening import paper
from xlchp.excel.layout import BLOCKS, Block


def test_the_button_follows_an_unsaved_edit_with_no_hourly_data(excel):
    excel["screen_tax_credit", 0, 3] = 0
    excel.press("ScreenOptions")
    npvs = excel.rows("screening_python")[1]
    assert npvs[3] == pytest.approx(-444_937 - 748_410, abs=5)
    assert npvs[4:] == [None] * 4
    assert "counted twice" in excel["screening_notes"]
    assert excel["main_messages"].startswith("Highest NPV: option 1")
    assert not excel.alerts
    assert len(excel.trips) < MOST_TRIPS


def test_the_button_names_a_missing_cell_and_writes_no_figures(excel):
    excel["screen_capacity_kw", 0, 1] = excel["screen_base_load_kw", 0, 1] = None
    excel.press("ScreenOptions")
    (alert,) = excel.alerts
    assert alert.startswith(BLOCKS["screen_capacity_kw"].cell(0, 1).address + ": Capacity is blank")
    assert excel["screening_python"] is None


def test_the_function_takes_pairs_or_a_range_of_two_columns(excel):
    pairs = [part for pair in paper.CASES[0].items() for part in pair]
    assert excel.function("CHP_SCREEN", "irr", *pairs) == pytest.approx(0.2394, abs=5e-5)
    excel.store.sheets["Mine"] = []
    block = Block("Mine", 0, 0, len(paper.CASES[2]), 2)
    excel.store.put(block, [[name, float(value)] for name, value in paper.CASES[2].items()])
    assert excel.function("CHP_SCREEN", "payback_years", excel.range(block)) == "never"


def test_the_function_varies_a_column_of_the_sheet(excel):
    names, options = excel.range("screening_names"), excel.place("screening_options")
    second = excel.range(options.strip(1))
    found = excel.function("CHP_SCREEN", "annual_saving", names, second, "waste_price", 0)
    assert found == pytest.approx(149_929 + 118_800 - 97_092, rel=2e-4)
    assert excel.function("CHP_SCREEN", "spark_spread_passes", names, second) is True
    short = excel.range(replace(options.strip(1), height=3))
    assert "as many values" in excel.function("CHP_SCREEN", "npv", names, short)
    assert "Did you mean npv?" in excel.function("CHP_SCREEN", "nvp", names, second)
    assert excel.function("CHP_SCREEN", "npv", "capacity_kw", 5).startswith("#CHP: operating_hours: ")
