"""The entry point for `streamlit run app.py`."""

import streamlit as st

from rareviz.ui.server.app import HOOKS, SCRIPT

app = st.App(SCRIPT, **HOOKS)
