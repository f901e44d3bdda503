import numpy as np
import polars as pl
import pytest
from made_up_results import made_up_results
from matplotlib.text import Text

from ddflp_core.study import catalogue
from ddflp_core.study.captions import table_caption
from ddflp_core.study.config.files import load_study
from ddflp_core.study.figures.page import save
from ddflp_core.study.figures.registry import make_figure
from ddflp_core.study.figures.style import styled


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    return made_up_results(tmp_path_factory.mktemp("results"))


@pytest.fixture(autouse=True)
def our_style():
    with styled():
        yield


def sizes(figure):
    return {text.get_fontsize() for text in figure.findobj(Text) if text.get_text()}


@pytest.mark.parametrize("name", ["wip_vs_cost", "duplication_grids", "factor_effects"])
def test_one_width_one_text_size_and_titles_on_request(name, results):
    (titled, caption), (bare, same) = (make_figure(name, results, on) for on in (True, False))
    assert titled.figure.get_figwidth() == bare.figure.get_figwidth() == 6.7
    assert sizes(titled.figure) == {8}
    assert caption == same
    assert caption.startswith(titled.figure.get_suptitle())
    assert (len(titled.figure.texts), len(bare.figure.texts)) == (2, 0)


@pytest.mark.parametrize("name", ["total_cost", "wip", "wip_vs_cost"])
def test_the_thesiss_four_panels_keep_the_mixes_apart_and_omit_400x2(name, results):
    chart, caption = make_figure(name, results)
    assert [ax.get_title() for ax in chart.figure.axes] == [
        "(a) 200x2, finite r",
        "(b) 200x2, r = ∞",
        "(c) 400x3, finite r",
        "(d) 400x3, r = ∞",
    ]
    assert "Omits the overloaded 400x2" in caption
    measure = name.split("_vs_")[0]
    runs = results.table("replications").filter(mix="ML2", period_length=6875, duplication=4)
    point = chart.data.filter(panel="c", mix="ML2", duplication=4)[measure].item()
    assert point == pytest.approx(runs.filter(pl.col("relocation_cost") < 99)[measure].mean())


def test_figure_5_2_has_eight_machines_of_each_letter_in_each_floor(results):
    for ax in make_figure("duplication_grids", results)[0].figure.axes:
        letters = {text.get_position(): text.get_text() for text in ax.texts}
        assert sorted(letters.values()) == sorted("ABCDEF" * 8)
        for patch in ax.patches:
            assert (
                len({text for at, text in letters.items() if patch.get_bbox().contains(*at)}) == 1
            )


def drawn_values(figure):
    """The measures of all marked points: y, or x where the levels stand on the y axis."""
    lines = [line for ax in figure.axes for line in ax.lines if line.get_marker() in tuple("osD^")]
    return [np.asarray(line.get_xydata(), float) for line in lines]


NAMES = [name for name in catalogue.of_study("figures", None) if name != "duplication_grids"]


@pytest.mark.parametrize("name", [*NAMES, "cost_components_400_ML1"])
def test_a_figures_csv_has_each_point_that_it_draws(name, results, tmp_path):
    chart, _ = make_figure(name, results)
    save(chart, [tmp_path / "data.csv"])
    table = pl.read_csv(tmp_path / "data.csv", infer_schema_length=None)
    stored = table.select(pl.col(pl.Float64)).to_numpy().ravel()
    points = np.concatenate(drawn_values(chart.figure))
    values = points[:, 0 if name == "factor_effects" else 1]
    assert len(values) == len(table) * (2 if name == "published_comparison" else 1)
    assert all(np.nanmin(abs(stored - value)) < 1e-4 for value in values)


def test_a_matplotlibrc_wins_over_our_style(results, tmp_path):
    own = "font.family: serif\nfont.size: 14\naxes.grid: False\nfigure.figsize: 9, 3\n"
    with styled(f"{own}savefig.dpi: 50\naxes.prop_cycle: cycler('color', ['k', 'r'])"):
        chart, _ = make_figure("wip", results)
        save(chart, [tmp_path / "wip.png"])
        ax = chart.figure.axes[0]
        assert sizes(chart.figure) == {14}
        assert ax.title.get_family() == ["serif"]
        assert not ax.get_ygridlines()[0].get_visible()
        assert {line.get_color() for line in ax.lines if line.get_marker() in ("o", "s")} == {*"kr"}
    assert int.from_bytes((tmp_path / "wip.png").read_bytes()[16:20]) == 9 * 50


def test_a_figure_is_the_same_file_each_time(results, tmp_path):
    for folder in "ab":
        files = [tmp_path / folder / f"wip.{suffix}" for suffix in ("png", "pdf", "svg")]
        save(make_figure("wip", results)[0], files)
    assert all(file.read_bytes() == (tmp_path / "a" / file.name).read_bytes() for file in files)


def test_captions_say_what_is_left_out_or_unequal_where_it_is():
    thesis, alike = load_study(None, {}), {"demand": 200, "auto": {"capacity": "peak"}}
    effects = table_caption("factor_effects", thesis)
    assert "Includes the overloaded 400x2" in effects and "omits 400x3" in effects
    assert "400" not in table_caption("factor_effects", load_study(None, alike))
    for name in "dilemma", "method_comparison", "tradeoff":
        assert "looser capacity rule than DSALAB" in table_caption(
            name, load_study(None, {"methods": ["dsalab", "auto"]})
        )
        assert "looser" not in table_caption(name, load_study(None, alike))


def test_captions_name_a_method_or_a_level_that_is_not_the_thesiss():
    other = load_study(None, {"methods": "auto", "routing": "live"})
    assert table_caption("simulation_results", other).endswith("auto's plans. At routing = live.")
    varied = {"auto": {"wip_factor": [1, 4]}, "transporters": {"count": [2, 1]}}
    both = load_study(None, {"methods": ["dsalab", "auto"], **varied})
    effects = table_caption("factor_effects", both)
    assert "auto.wip_factor are on auto's plans. At transporters.count = 2" in effects
    assert table_caption("anova", both).endswith("DSALAB's plans. Omits auto.wip_factor.")
    assert "on WIP are of finite r" in table_caption("headlines", both)
    waiting = load_study(None, {"wait_cost": [1, 2], "routing": ["arrival", "live"]})
    caption = table_caption("factor_wait_cost", waiting)
    assert "routing = live" in caption and "arrival" not in caption
