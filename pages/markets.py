"""Where does storage pay?"""

from typing import Any

import streamlit as st

from headrace.app.ui import state
from headrace.app.ui.markup import plain
from headrace.app.ui.page import model_page
from headrace.core.errors import InputError
from headrace.core.models.screening import markets
from headrace.core.models.screening.result import ScreeningResult
from headrace.core.models.screening.scenario import ScreeningScenario


def offer_timing(result: ScreeningResult) -> None:
    """Carry a market, at first the best, to the Timing and size page."""
    sources = {one.name: one.market.source for one in result.markets if one.market.complete}
    if not any(one.market.currency for one in result.markets) and len(result.markets) > 1:
        with st.expander("State the markets' currencies"):
            ask_for_currencies(result.scenario, [one.market for one in result.markets])
    if not sources:
        return
    with st.container(horizontal=True, vertical_alignment="bottom"):
        name = st.selectbox("Value a project in", list(sources), width=280)
        if st.button("Open in Timing and size", icon=":material/arrow_forward:"):
            state.carry("storage", {"prices.source": sources[name], "prices.years": []})


def ask_for_what_is_missing(scenario: ScreeningScenario) -> None:
    """Under the message that refuses mixed currencies, the fields that settle it."""
    try:
        loaded, _ = markets.load_markets(scenario)
    except InputError:  # the page has said why
        return
    if unnamed := markets.unnamed_currencies(loaded):
        ask_for_currencies(scenario, unnamed)
    elif missing := markets.missing_rates(scenario, loaded):
        ask_for_rates(scenario, missing, markets.ranking_currency(scenario, loaded))


def ask_for_currencies(scenario: ScreeningScenario, unnamed: list[markets.Market]) -> None:
    with st.form("screening.currencies", width=420):
        typed = {
            market.source: st.text_input(
                plain(f"Currency of {market.name}"), max_chars=3, placeholder="EUR"
            ).upper()
            for market in unnamed
        }
        if st.form_submit_button("Use these currencies", type="primary"):
            if not all(
                code.isascii() and code.isalpha() and len(code) == 3 for code in typed.values()
            ):
                st.error("Give each market a code of three letters, such as EUR.")
                return
            stated = [source.model_dump(mode="json") for source in scenario.sources]
            stated += [{"source": s} for s in typed if all(s != old["source"] for old in stated)]
            for entry in stated:
                entry["currency"] = typed.get(entry["source"]) or entry["currency"]
            state.carry("screening", {"sources": stated})


def ask_for_rates(scenario: ScreeningScenario, missing: list[str], target: str) -> None:
    with st.form("screening.rates", width=420):
        typed = {
            code: st.number_input(
                plain(f"{target} for one {code}"), 1e-9, 1e9, None, 0.01, "%.6g", placeholder="Rate"
            )
            for code in missing
        }
        if st.form_submit_button("Rank with these rates", type="primary"):
            rates: dict[str, Any] = {one.currency: one.rate for one in scenario.exchange_rates}
            entries = [{"currency": code, "rate": rate} for code, rate in (rates | typed).items()]
            state.carry("screening", {"currency": target, "exchange_rates": entries})


model_page("screening", offer_timing)
if isinstance(current := state.current("screening"), ScreeningScenario):
    ask_for_what_is_missing(current)
