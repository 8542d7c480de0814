"""The buttons on Main under the energy hub."""

from tests.live.excel import MOST_TRIPS


def test_the_buttons_write_the_hub_and_clear_it_again(excel):
    """Plant this small and cheap always pays, so both sizes end at their bounds."""
    excel["strategy"], excel["include_battery"], excel["include_chiller"] = "hub", "Yes", "No"
    excel["battery_max_kwh"], excel["battery_cost_per_kwh"], excel["dg_max_kw"] = 25, 1, 50
    excel.press("DetermineOptimumCapacity")
    assert (excel["dg_capacity_kw"], excel["battery_capacity_kwh"], excel["hub_was_run"]) == (50, 25, 1)
    assert "optimistic bound" in excel["optimum_verdict"]
    assert excel.rows("contour_lines")[0][0] == "The energy hub has no contour plot"
    assert len(excel.trips) < MOST_TRIPS
    excel["strategy"] = "hourly_cost"
    excel.press("ManualCapacity")
    assert (excel["problem_count"], excel["hub_was_run"]) == (0, 0)
    assert not any(row[0] for row in excel.rows("hour_battery"))
