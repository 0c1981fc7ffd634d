"""What does a plant earn, and how?"""

import streamlit as st

from headrace.app.ui import state
from headrace.app.ui.markup import plain
from headrace.app.ui.page import model_page
from headrace.core.models.backtest.analyses import revenue_ratio
from headrace.core.models.backtest.operation import unconstrained
from headrace.core.models.backtest.result import BacktestResult
from headrace.core.parameters import walk

_CARRIED = ("prices.", "plant.", "dispatch.")


def carry_over(result: BacktestResult) -> None:
    """Take the plant and its prices into the timing-and-size valuation."""
    if st.button(
        "Value this plant",
        icon=":material/arrow_forward:",
        help="Opens Timing and size with this plant, these prices and these dispatch rules.",
    ):
        changes = {p.key: p.value for p in walk(result.scenario) if p.key.startswith(_CARRIED)}
        state.carry("storage", changes | {"plant.mode": unconstrained(result.sizes[0].unit).mode})


def offer_ratio(result: BacktestResult) -> None:
    """Carry what operating limits and reserves do to revenue into the valuation."""
    if not result.scenario.needs_highs:
        return
    names = [size.unit.name for size in result.sizes]
    index = 0
    if len(names) > 1:
        index = st.selectbox(
            "Size to compare", range(len(names)), format_func=names.__getitem__, width=200
        )
    if (ratio := revenue_ratio(result, index)) is None:
        st.write(
            plain(f"{names[index]} earns too little for a ratio of revenues to mean anything.")
        )
        return
    st.write(
        plain(
            f"With these operating limits and reserves, {names[index]} earns {ratio:.3f} times "
            "what the same plant earns without them, both planned day by day on these years. "
            "Timing and size cannot dispatch them, but it can scale its revenue by that ratio."
        )
    )
    if st.button(f"Use {ratio:.3f} as its revenue factor", icon=":material/arrow_forward:"):
        state.carry("storage", {"finance.revenue_factor": round(ratio, 3)})


model_page("backtest", offer_ratio, carry_over)
