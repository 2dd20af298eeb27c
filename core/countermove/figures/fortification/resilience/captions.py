"""A state in words: what it costs, and who is worse off."""

import numpy as np

from countermove.arrays import Floats
from countermove.figures.fortification.resilience.answer import Answer, beyond_in_words
from countermove.figures.fortification.words import share_in_words
from countermove.problems.fortification.resilience.what_if import State, shortfall_in
from countermove.text import listing


def cost_in_words(answer: Answer, cost: float) -> str:
    return "demand unserved" if np.isinf(cost) else answer.brief(cost) + answer.span


def strain_in_words(answer: Answer, state: State) -> str:
    """Who is full, who goes unserved, and who is beyond the standard."""
    model, shortfall, words = state.model, shortfall_in(state), []

    def among(demands: Floats) -> str:
        rows = np.argsort(-demands, kind="stable")[: np.count_nonzero(demands)]
        names = listing([model.network.labels[node] for node in model.customers[rows]], most=4)
        return f"{share_in_words(demands.sum() / model.demands.sum())} of demand, in {names}"

    if full := np.flatnonzero(state.is_full).tolist():
        words.append(f"Full: {listing(list(map(model.assets.label, full)), 4)}.")
    if shortfall.unserved.any():
        words.append(f"Unserved: {among(shortfall.unserved)}.")
    if shortfall.beyond is not None:
        beyond = beyond_in_words(answer.wording, model.settings)
        words.append(
            f"B{beyond[1:]}: {among(shortfall.beyond)}." if shortfall.beyond.any() else f"Nobody is {beyond}."
        )
    return " ".join(words)


def joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))
