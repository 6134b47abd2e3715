import io
import re

import numpy as np
import pandas as pd
import pytest

from reportgen.chapter.drawing import draw_svg
from reportgen.chapter.figures import new_figure, to_svg


def example(scale):
    """Shared dates, logarithmic ticks, an offset, turned and two-line labels, and a legend outside."""
    figure, ((dated, turned), (shared, logarithmic)) = new_figure(2, 2)
    days = pd.date_range("2001-01-01", periods=50, freq="W").to_numpy()
    values = scale * np.exp(np.random.default_rng(1).normal(size=50))
    shared.sharex(dated)
    dated.plot(days, values, label="Level")
    shared.plot(days, -values)
    dated.set(title="Level", ylabel="Level", xlabel="Two\nlines")
    turned.bar(["Level", "Change"], [scale, 2 * scale])
    turned.tick_params(axis="x", labelrotation=45)
    logarithmic.semilogy(values)
    figure.legend(loc="outside upper right")
    return figure


@pytest.mark.parametrize("scale", [1, 1e9])
def test_the_picture_is_exactly_that_of_savefig(scale):
    expected = io.StringIO()
    example(scale).savefig(expected, format="svg", metadata={"Date": None, "Creator": None})
    assert draw_svg(example(scale)) == expected.getvalue()


def test_a_figure_can_be_changed_and_drawn_again():
    figure, axes = new_figure()
    axes.plot([1, 2])
    canvas, dpi = figure.canvas, figure.dpi
    assert "<!-- low -->" not in draw_svg(figure)
    axes.set_yticks([1, 2], ["low", "high"])
    assert "<!-- low -->" in draw_svg(figure)
    assert (figure.canvas, figure.dpi) == (canvas, dpi)


def test_logarithmic_ticks_are_set_as_powers_while_a_label_stays_literal():
    def has_dollar(label):
        figure, axes = new_figure()
        axes.semilogy([1, 10, 1000])
        axes.set_ylabel(label)
        return dollar in to_svg(figure)

    figure, _ = new_figure()
    plain = set(re.findall('<path id="STIX[^"]+"', to_svg(figure)))
    figure.suptitle("$")
    (dollar,) = set(re.findall('<path id="STIX[^"]+"', to_svg(figure))) - plain
    assert not has_dollar("Level")
    assert has_dollar("US$ per $")


@pytest.mark.parametrize(("name", "value"), [("_TESTED", ("0.",)), ("_remembered_ticks", None)])
def test_another_matplotlib_gets_the_same_picture_from_savefig(monkeypatch, name, value):
    expected = draw_svg(example(1))
    monkeypatch.setattr(f"reportgen.chapter.drawing.{name}", value)
    assert draw_svg(example(1)) == expected
