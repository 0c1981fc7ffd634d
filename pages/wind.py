"""What premium or subsidy makes storage beside wind pay?"""

import math

import streamlit as st

from headrace.app.ui import state
from headrace.app.ui.page import model_page
from headrace.core.models.wind_hydro.result import WindHydroResult
from headrace.core.models.wind_hydro.scenario import MOST_PREMIUM


def offer_attainable(result: WindHydroResult) -> None:
    # Rounded up, so that a hybrid is in fact built at the subsidy that is filled in.
    changes = {
        "premium": min(max(math.ceil(1000 * result.attainable_premium) / 1000, 0), MOST_PREMIUM)
    }
    label = "Assume the attainable premium"
    if closing := result.closing.threshold():
        changes["subsidy"] = min(math.floor(1000 * closing + 1) / 1000, 1)
        label += " and the subsidy that closes the gap"
    unchanged = all(getattr(result.scenario, key) == value for key, value in changes.items())
    if st.button(label, icon=":material/tune:", disabled=unchanged):
        state.carry("wind_hydro", changes)


model_page("wind_hydro", offer_attainable)
