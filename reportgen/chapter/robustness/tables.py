"""The tables of the robustness chapter."""

import pandas as pd

from reportgen.analysis.robustness.study import Robustness
from reportgen.chapter.tables import Markdown, Table, two_levels
from reportgen.passages import passages

text = passages("robustness")


def claims_table(found: Robustness) -> Table:
    labels = text.labels
    rows = [
        (Markdown(text.holds_in(claim)), text.verdicts[claim.verdict], Markdown(text.overturned_by(claim)))
        for claim in found.claims
    ]
    names = [Markdown(text.numbered(number, claim)) for number, claim in enumerate(found.claims, 1)]
    frame = pd.DataFrame(
        rows,
        index=pd.Index(names, name=labels["claim"]),
        columns=[labels[key] for key in ("holds", "verdict", "overturned_by")],
    )
    fragile = [name for name, claim in zip(names, found.claims, strict=True) if claim.verdict == "fragile"]
    return Table(frame, **text.claims_table(found), marked=fragile)


def joint_table(found: Robustness) -> Table | None:
    return claims_table(found) if found.made else None


def variants_table(found: Robustness, *, of: str = "robustness-claims") -> Table | None:
    """A row a variant, and a column for each claim that was tried. `of` is the table that numbers them."""
    columns = {}
    for number, claim in enumerate(found.claims, 1):
        words = text.outcomes if claim.made else text.sightings
        said = {outcome.variant: words[outcome.status] for outcome in claim.outcomes}
        if said:
            columns[text.labels["claim"], str(number)] = [said.get(variant, "") for variant in found.variants]
    if not columns:
        return None
    rows = [(text.groups[variant.group], Markdown(text.variant_label(variant))) for variant in found.variants]
    index = two_levels(rows, [text.labels["choice"], text.labels["variant"]])
    return Table(pd.DataFrame(columns, index=index), **text.variants_table(of), appendix=True)


def headline(found: Robustness) -> dict[str, str]:
    """The chapter's entry in the table of main results."""
    return {text.labels["headline"]: text.plain.share_robust(found)} if found.made else {}
