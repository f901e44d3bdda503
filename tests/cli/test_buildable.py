"""Small halls whose plans a crew must be able to build as drawn."""

import json
import shutil
from pathlib import Path

import polars as pl
import pytest
import yaml

import ddflp_core
from ddflp_core.cli.main import main

HALLS = Path(__file__).with_name("halls")


def case(start, department=None, **floor):
    """Copies the case here, with further keys for its floor and for its first department."""
    shutil.copytree(next(HALLS.glob(f"{start}*")), ".", dirs_exist_ok=True)
    content = yaml.safe_load(Path("plant.yaml").read_text())
    content["floor"] |= floor
    content["departments"][0] |= department or {}
    Path("plant.yaml").write_text(yaml.safe_dump(content))


def solved(ddflp):
    printed = ddflp("solve", "plant.yaml", "--moves", "4000000", "--out", "plan.json")
    return printed, json.loads(Path("plan.json").read_text())


def test_every_output_doubts_a_saving_through_a_wall(ddflp):
    case("01")
    outputs = [solved(ddflp)[0], ddflp("evaluate", "plant.yaml", "plan.json")]
    outputs.append(ddflp("compare", "plant.yaml", "plan.json"))
    ddflp("report", "plant.yaml", "plan.json", "--out", "report.html")
    for text in *outputs, Path("report.html").read_text().replace("&#39;", "'"):
        assert "Saw's way to the aisle crosses Fire wall" in text
        assert "saving are in doubt. `floor.access` prevents it" in text


def test_a_driveway_cannot_lead_through_a_wall(ddflp):
    case("01", access=2)
    printed, plan = solved(ddflp)
    assert plan["cost"]["total"] <= 14_500
    assert plan["layouts"][0]["Saw"][0]["y"] >= 11
    assert "doubt" not in printed


def test_a_wall_is_named_where_distance_ignores_aisles(ddflp):
    case("01", metric="rectilinear")
    Path("idea.csv").write_text("Machine,X,Y\nSaw,0,6\n")
    printed = ddflp("evaluate", "plant.yaml", "--layout", "idea.csv")
    assert "Saw's way to a partner crosses Fire wall" in printed


def test_machines_behind_others_are_named(ddflp):
    case("02")
    corners = "Saw,7,4", "Lathe,7,10", "Mill,14,4", "Drill,14,10", "Grind,20,10", "Wash,25,4"
    Path("idea.csv").write_text("\n".join(["Machine,X,Y", *corners, "Pack,0,11"]))
    printed = ddflp("evaluate", "plant.yaml", "--layout", "idea.csv")
    named = "Lathe's way to the aisle crosses Saw; Drill's crosses Mill; Pack's crosses Dock."
    assert named in printed


def test_with_access_none_is_walled_in(ddflp, checker):
    case("02", access=2)
    printed, plan = solved(ddflp)
    assert checker.check(Path("plant.yaml"), plan) == pytest.approx(plan["cost"])
    assert "crosses" not in printed


def test_an_aisle_that_ends_on_the_edge_of_another_is_joined(ddflp):
    case("03")
    assert "2,200.00" in ddflp("evaluate", "plant.yaml")


@pytest.mark.parametrize(("end", "warns"), [(20, False), (19.5, True), (14, False)])
def test_an_aisle_that_ends_just_short_gets_a_warning(end, warns, ddflp):
    case("03")
    content = yaml.safe_load(Path("plant.yaml").read_text())
    content["floor"]["aisles"][3]["to"] = [10, end]
    Path("plant.yaml").write_text(yaml.safe_dump(content))
    assert ("short of aisle 2" in ddflp("check", "plant.yaml")) == warns


def test_a_machine_between_two_aisles_uses_both(ddflp):
    case("04", access=2)
    Path("higher.csv").write_text("Machine,X,Y\nOven,2,8\n")
    assert "1,000.50" in ddflp("evaluate", "plant.yaml")
    assert "999.50" in ddflp("evaluate", "plant.yaml", "--layout", "higher.csv")


@pytest.mark.parametrize(("tolerates", "total"), [(True, 29_100), (False, 89_500)])
def test_an_old_tight_gap_forces_no_move(tolerates, total, ddflp):
    case("05", tolerate_existing=tolerates)
    printed, plan = solved(ddflp)
    assert plan["cost"]["total"] == pytest.approx(total)
    assert printed.count("'Press' and 'Saw' are 0.6 apart") == 1
    assert ("Tolerated" in printed) == tolerates


def test_of_two_that_trade_places_one_is_parked(ddflp):
    case("08")
    assert "1 must be parked" in solved(ddflp)[0]
    ddflp("export", "plant.yaml", "plan.json", "--moves", "moves.csv")
    assert pl.read_csv("moves.csv").select("lift_step", "place_step").rows() == [(1, 3), (2, 2)]


def test_exported_places_have_no_noise(ddflp):
    case("09")
    ddflp("solve", "plant.yaml", "--out", "plan.json")
    ddflp("export", "plant.yaml", "plan.json", "--layouts", "layouts.csv")
    assert "e-" not in Path("layouts.csv").read_text()
    for value in pl.read_csv("layouts.csv").drop("period", "duplicate").to_numpy().ravel():
        assert value == round(value, 6)
        assert value == round(value) or abs(value - round(value)) > 1e-4


def test_a_layout_typed_to_the_centimetre_is_snapped(ddflp, capsys):
    case("09")
    assert main(["evaluate", "plant.yaml", "--layout", "typed.csv", "--out", "typed.json"]) == 0
    assert "Snapped the layout" in capsys.readouterr().err
    plan = ddflp_core.read_plan("typed.json", ddflp_core.read("plant.yaml"))
    assert plan.cost.total == pytest.approx(6207, rel=1e-3)
    assert abs(plan.layouts[0] - pl.read_csv("typed.csv")[:, 1:].to_numpy()).max() < 0.01


def test_a_layout_that_is_further_off_is_not_snapped(ddflp):
    case("09")
    Path("typed.csv").write_text(Path("typed.csv").read_text().replace("Cut,10,", "Cut,9.9,"))
    arguments = "evaluate", "plant.yaml", "--layout", "typed.csv"
    assert "'Stores' and 'Cut' overlap" in ddflp(*arguments)
    assert "not written" in ddflp(*arguments, "--out", "typed.json", status=2)


def test_a_store_may_be_built_around_columns(ddflp):
    case("13")
    assert "`encloses: Column`" in ddflp("solve", "plant.yaml", "--out", "plan.json", status=2)
    case("13", {"encloses": "Column"})
    assert solved(ddflp)[1]["cost"]["total"] <= 1950


def test_no_newcomer_stands_in_the_way_of_one_that_is_excused_from_a_driveway(ddflp):
    """Mill's middle is at x = 7, so a vehicle needs 5.5 to 8.5 from there down to the aisle."""
    case("column-clips")
    printed, plan = solved(ddflp)
    assert "in this plan, Mill's way to the aisle crosses Column" in printed
    assert plan["layouts"][0]["Mill"][0]["x"] == 4.5
    for (place,) in (plan["layouts"][0][name] for name in ("Saw", "Pack")):
        assert place["x"] >= 8.5 or place["y"] + place["depth"] <= 5


def test_the_back_of_a_bay_is_filled_first(ddflp):
    case("bay")
    assert "Period 1: Press, A, B" in ddflp("evaluate", "plant.yaml", "--layout", "idea.csv")


def test_the_empty_way_round_a_machine_with_two_driveways_is_stated(ddflp):
    """Half of the 1,000 empty runs that end at Press begin on its other side, 216 away."""
    case("two-sides")
    Path("idea.csv").write_text("Machine,X,Y\nPress,0,10\n")
    printed = ddflp("evaluate", "plant.yaml", "--layout", "idea.csv", "--out", "plan.json")
    total = json.loads(Path("plan.json").read_text())["cost"]["total"]
    assert f"up to {500 * 216 / total:.0%} higher" in printed


def test_a_tolerated_gap_is_not_named_once_it_is_gone(ddflp):
    case("05")
    Path("idea.csv").write_text("Machine,X,Y\nPress,0,2\nSaw,9,4\nPack,14,4\n")
    assert "Tolerated" not in ddflp("evaluate", "plant.yaml", "--layout", "idea.csv")
