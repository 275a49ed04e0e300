"""Where the dashboard can be reached, found without asking anyone outside."""

import streamlit as st
from streamlit import net_util

_EVERY_INTERFACE = (None, "", "0.0.0.0", "::")


def forbid_outside_lookup() -> None:
    """Streamlit asks an outside service for our address when a websocket's origin is foreign.

    It would also ask for its welcome message, before `streamlit run` has imported any of our code.
    So config.toml hides that message, and `welcome` stands in for it.
    """
    vars(net_util)["get_external_ip"] = lambda: None


def own_url() -> str:
    address = st.get_option("server.address")
    return _url("localhost" if address in _EVERY_INTERFACE else address)


def welcome() -> str:
    lines = [f"rareviz is at {own_url()}"]
    if st.get_option("server.address") in _EVERY_INTERFACE:
        lines.append(f"On your network it is at {_url(net_util.get_internal_ip() or 'localhost')}")
    return "\n".join(lines)


def _url(host: str) -> str:
    if host.startswith("unix://"):
        return host
    scheme = "https" if st.get_option("server.sslCertFile") else "http"
    port, base = st.get_option("server.port"), st.get_option("server.baseUrlPath").strip("/")
    return f"{scheme}://{f'[{host}]' if ':' in host else host}:{port}/{base}"
