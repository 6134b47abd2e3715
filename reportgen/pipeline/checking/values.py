"""Judges the values of results.json and of the tables."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from reportgen.pipeline.checking import posterior
from reportgen.pipeline.checking.outcome import Verification
from reportgen.pipeline.checking.pairs import Pair, Pairing
from reportgen.pipeline.comparison import Tolerance, agree, is_number, same_words
from reportgen.pipeline.digests import digest_file
from reportgen.pipeline.folder import read_json
from reportgen.pipeline.manifest import RESULTS
from reportgen.releases import Correction, covers

# The gain in log-likelihood where a search had stopped short: beyond rounding, and far from another model.
_RISE = (1e-3, 0.5)


@dataclass
class Accepted:
    """The differences that were let pass, which the reports may show too."""

    values: list[tuple[float, float]] = field(default_factory=list)
    runs: set[str] = field(default_factory=set)
    """Chapter runs whose results were corrected, or whose chains took another path."""
    decided: set[str] = field(default_factory=set)
    """Chapter runs that follow from a corrected choice, in which anything may differ."""


@dataclass
class ValueCheck:
    found: Verification
    tolerance: Tolerance
    simulated: Tolerance | None
    """If given, posterior figures may differ by their Monte Carlo error, or by this where that is unknown."""
    corrections: list[Correction]
    upstream: Mapping[str, Collection[str]]
    """For each chapter run, those that it builds on."""

    def compare(self, stored: Path, rerun: Path, written: Mapping[str, str]) -> Accepted:
        """`written` has the hash of each file of the build. No correction explains one that has changed."""
        edited = tuple(name for name, digest in written.items() if digest_file(stored / name) != digest)
        old, new = (read_json(folder / RESULTS) for folder in (stored, rerun))
        pairing = Pairing(old, new, exact=not self.found.release)
        pairs = [*pairing.results(), *pairing.tables(stored / "tables", rerun / "tables", written)]
        self.found.compared = sum(is_number(pair.values.recomputed) for pair in pairs)
        unequal = [
            pair for pair in pairs if not agree(pair.values.stored, pair.values.recomputed, Tolerance(0, 0))
        ]
        differing = {
            id(p) for p in unequal if not agree(p.values.stored, p.values.recomputed, self.tolerance)
        }
        chains = self._other_paths(new, [pair for pair in unequal if id(pair) in differing])
        decided = self._decided(unequal)
        accepted = Accepted(runs=set(chains), decided=set(decided))
        for pair in unequal:
            first, second = pair.values.stored, pair.values.recomputed
            if id(pair) in differing and not self._by_chance(pair, chains):
                correction = self._correction(pair) or decided.get(pair.run)
                if correction and not pair.values.place.startswith(edited):
                    title = f"{correction.what} (reportgen {correction.release})"
                    self.found.corrected.setdefault(title, []).append(pair.values)
                    accepted.runs.add(pair.run)
                elif pair.rearranged:
                    self.found.leave(
                        "values and wording that this release has moved or reworded", pair.values
                    )
                else:
                    self.found.differences.append(pair.values)
                    continue
            if is_number(first) and is_number(second):
                accepted.values.append((first, second))
        if chains:
            self.found.tolerance += (
                f" (posterior figures: {posterior.STANDARD_ERRORS} Monte Carlo standard errors)"
            )
        if self.found.release:
            self._notes(old.get("notes"), new["notes"])
        return accepted

    def _other_paths(self, results: dict[str, Any], differing: list[Pair]) -> dict[str, posterior.MonteCarlo]:
        """The errors of each Bayesian run that differs."""
        if self.simulated is None:
            return {}
        runs = {pair.run for pair in differing if pair.run.partition("-")[0] == posterior.CHAPTER}
        return {run: posterior.MonteCarlo(results.get(run), self.simulated.relative) for run in runs}

    def _by_chance(self, pair: Pair, chains: Mapping[str, posterior.MonteCarlo]) -> bool:
        first, second = pair.values.stored, pair.values.recomputed
        if isinstance(first, str) and isinstance(second, str):
            quoting = pair.names[0].startswith("notes.") if pair.run in chains else chains and not pair.run
            if same := bool(quoting) and same_words(first, second):
                self.found.leave(
                    "figures within sentences, where a Markov chain took another path", pair.values
                )
            return same
        if not (is_number(first) and isinstance(second, float)):
            return False
        if pair.run in chains and posterior.describes_the_chain(pair.names):
            self.found.leave("the diagnostics of Markov chains that took another path", pair.values)
            return True
        counts = second.is_integer() and second > 1
        return not counts and any(
            agree(first, second, Tolerance(0, errors.allowance(second, pair.names, own=run == pair.run)))
            for run, errors in chains.items()
        )

    def _correction(self, pair: Pair) -> Correction | None:
        def explains(correction: Correction) -> bool:
            return covers(correction.changes, pair.names) and (
                correction.within is None
                or agree(
                    pair.values.stored,
                    pair.values.recomputed,
                    Tolerance(correction.within, correction.absolute),
                )
            )

        return next(filter(explains, self.corrections), None)

    def _decided(self, unequal: list[Pair]) -> dict[str, Correction]:
        """The runs in which a correction changed a choice, and those that build on them."""
        moved = {
            pair.values.place
            for pair in unequal
            if not agree(pair.values.stored, pair.values.recomputed, self.tolerance)
        }

        def decides(correction: Correction, pair: Pair) -> bool:
            first, second = pair.values.stored, pair.values.recomputed
            if covers(correction.decides, pair.names):
                # Another model has another likelihood, so a label that differs alone was edited.
                return re.sub(r"\.label$", ".loglik", pair.values.place) in moved
            numbers = isinstance(first, float) and isinstance(second, float)
            return numbers and _RISE[0] < second - first < _RISE[1] and covers(correction.raises, pair.names)

        deciding = [correction for correction in self.corrections if correction.decides or correction.raises]
        changed = {pair.run: each for each in deciding for pair in unequal if decides(each, pair)}
        later = {run: changed[up] for run, needs in self.upstream.items() for up in needs if up in changed}
        return later | changed

    def _notes(self, stored: Any, rerun: list[dict[str, str]]) -> None:
        self.found.leave("the examiner's notes, whose rules and wording change between releases")
        listed = stored if isinstance(stored, list) else []
        had = [(note.get("chapter"), note.get("rule")) for note in listed if isinstance(note, dict)]
        for note in rerun:
            if note["severity"] == "serious" and (note["chapter"], note["rule"]) not in had:
                self.found.leave(f"a serious note that the folder lacks [{note['chapter']}]: {note['title']}")
