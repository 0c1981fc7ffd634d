"""File uploaders that can be emptied, and the compact one for wind, inflow and the like."""

import streamlit as st
from streamlit.runtime.uploaded_file_manager import UploadedFile

from headrace.app.findings.market_prices.quality import cautions, facts_table, valued_text
from headrace.app.ui.markup import plain
from headrace.app.ui.prices.questions import read_uploads
from headrace.app.ui.prices.review import offer_to_store
from headrace.core.prices.quality import assess


def uploader(label: str, key: str, hint: str) -> list[UploadedFile]:
    """The files that are waiting to be imported. Their content decides the format, not the name."""
    round_key = f"{key}.files.{st.session_state.get(f'{key}.round', 0)}"
    return st.file_uploader(label, accept_multiple_files=True, key=round_key, help=hint)


def clear_uploader(key: str) -> None:
    """Empty the uploader from the next run on, and let go of what was read."""
    st.session_state[f"{key}.round"] = st.session_state.get(f"{key}.round", 0) + 1
    st.session_state.pop(f"{key}.interview", None)


def upload_profile(key: str) -> str | None:
    """Upload, check and store a profile. Gives its name in the library, once."""
    uploads = uploader("Files", key, "A table with times and values, such as CSV or Excel.")
    readings = read_uploads(uploads, "profile", key) if uploads else ()
    if not readings:
        return None
    series, quality = readings[0].series, assess(readings[0].series)
    facts = facts_table(series, quality, readings[0].duplicates).rows
    lines = [f"{label}: {text}" for label, text in facts]
    lines += [f"Complete years: {valued_text(quality)}", *series.notes, *cautions(series, quality)]
    st.caption(plain("\n".join(lines)))
    for change in offer_to_store([series], key):
        clear_uploader(key)
        return change.series.name
    return None
