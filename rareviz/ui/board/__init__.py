"""The live part of a lesson: from settings to numbers and charts. It knows no Streamlit."""
