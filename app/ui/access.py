"""Who may see the dashboard."""

import threading
import time
from collections.abc import Mapping
from typing import Any
from urllib.parse import urlsplit

import streamlit as st
from cachetools import TTLCache

from headrace.app import sign_in
from headrace.app.gate import VISITOR_COOKIE, let_upload
from headrace.app.ui.markup import plain
from headrace.app.ui.site import PAGE_NAMED, PAGES

_NO_MENU = '<style>[data-testid="stToolbar"] .rc-overflow { visibility: hidden; }</style>'
_IN_THE_CORNER = """<style>
.st-key-account { position: fixed; top: 0.6rem; right: 1rem; z-index: 999991; width: auto; }
[data-testid="stLayoutWrapper"]:has(> .st-key-account) { position: absolute; }
[data-testid="stToolbar"] { padding-right: 6.5rem; box-sizing: border-box; }
</style>"""

# Streamlit comes back from the provider to the bare address, so the page and the scenario that a
# visitor asked for wait here, under their browser's cookie.
_lock = threading.Lock()
_destinations: TTLCache[str, tuple[str, dict[str, str]]] = TTLCache(
    8_000_000, ttl=1800, getsizeof=lambda destination: 1000 + len(str(destination))
)
_LONGEST_LINK = 100_000


def admit() -> bool:
    """Whether this visitor may go on. If not, they are shown how to sign in, or why they cannot."""
    login = sign_in.configured()
    if login is None:
        return True
    claims = st.user.to_dict()
    if not _signed_in(claims):
        _heading("Sign in to Headrace", "Use your organisation's account.")
        st.button("Sign in", on_click=_leave_for_the_provider, type="primary")
        return False
    if refusal := login.refusal(claims):
        _heading("No access", "Ask whoever runs Headrace here, or use another account.")
        st.error(plain(refusal), icon=":material/lock:")
        st.button("Sign out", on_click=st.logout)
        return False
    if _visitor():
        let_upload(_visitor())
    with _lock:
        destination = _destinations.pop(_visitor(), None)
    if destination:
        page, query = destination
        st.switch_page(PAGE_NAMED.get(page, PAGES[0]).script, query_params=query)
    st.html(_IN_THE_CORNER)
    with st.container(key="account"):
        hint = plain(f"Signed in as {claims['email']}")
        st.button("Sign out", help=hint, on_click=st.logout, type="tertiary")
    return True


def _signed_in(claims: Mapping[str, Any]) -> bool:
    issued = claims.get("iat")
    return (
        claims.get("is_logged_in") is True
        and isinstance(issued, int | float)
        and time.time() - issued < sign_in.LASTS_SECONDS
    )


def _heading(title: str, lead: str) -> None:
    st.html(_NO_MENU)
    st.html(f'<h1 class="welcome">{title}</h1><p class="lead">{lead}</p>')


def _leave_for_the_provider() -> None:
    page = urlsplit(st.context.url or "").path.rpartition("/")[2]
    destination = (page, st.query_params.to_dict())
    if _visitor() and len(str(destination)) <= _LONGEST_LINK:
        with _lock:
            _destinations[_visitor()] = destination
    st.login()


def _visitor() -> str:
    return st.context.cookies.get(VISITOR_COOKIE, "")[:64]
