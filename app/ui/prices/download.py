"""Controls that fetch prices from the public services."""

import streamlit as st

from headrace.app.ui.markup import plain
from headrace.app.ui.waiting import working
from headrace.core.prices import library
from headrace.core.prices.download import (
    SERVICES,
    Download,
    downloads_allowed,
    fetch,
    fetch_recent_german,
    recent_years,
)

TURNED_OFF = "Downloads are turned off on this server. Upload a price file instead."


def recent_german_button() -> str | None:
    """One click fetches and stores the latest German years. Gives their name in the library."""
    first, last = recent_years()
    allowed = downloads_allowed()
    clicked = st.button(
        "Get recent German prices" if allowed else "Downloads are turned off",
        help=f"Downloads {first} to {last} from SMARD into the library." if allowed else TURNED_OFF,
        icon=":material/cloud_download:",
        disabled=not allowed,
    )
    if clicked:
        with st.container(), working():
            return library.store([fetch_recent_german().series])[0].series.name
    return None


def download_form() -> Download | None:
    """Pick a service, a zone and years. Gives the prices, once, when they have arrived."""
    if not downloads_allowed():
        st.caption(TURNED_OFF)
        return None
    service = SERVICES[st.selectbox("Service", SERVICES, 0, lambda name: SERVICES[name].title)]
    st.caption(plain(service.covers))
    zone = st.selectbox("Zone", service.zones, 0, lambda code: service.zones[code].title)
    recent = recent_years()
    first, last = st.slider("Years", service.first_year, recent[1] + 1, recent)
    if st.button("Download", icon=":material/cloud_download:"):
        with working():
            return fetch(service.name, zone, first, last)
    return None
