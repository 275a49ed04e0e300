"""The least that a Streamlit page can do: one slider and one text."""

import streamlit as st

st.text(f"value {st.slider('Slider', 0, 100, 50)}")
