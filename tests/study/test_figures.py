import pytest
from matplotlib.text import Text
from support import ROOT

from ddflp_core.study import catalogue
from ddflp_core.study.figures.registry import make_figure
from ddflp_core.study.results import Results

STORED = ROOT / "tests/formats/study_1"


@pytest.mark.parametrize("name", ["wip_vs_cost", "duplication_grids", "factor_effects"])
def test_one_width_one_text_size_and_titles_on_request(name):
    results = Results([STORED / "solutions.parquet", STORED / "replications.parquet"])
    item = catalogue.figure(name)
    (titled, caption), (bare, same) = (make_figure(item, results, on) for on in (True, False))
    assert titled.get_figwidth() == bare.get_figwidth() == 6.7
    assert {text.get_fontsize() for text in titled.findobj(Text) if text.get_text()} == {8}
    assert caption == same
    assert caption.startswith(titled.get_suptitle())
    assert (len(titled.texts), len(bare.texts)) == (2, 0)
