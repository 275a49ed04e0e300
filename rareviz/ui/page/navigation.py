"""The script that Streamlit runs on each visit."""

from rareviz.ui.page.shell import show_requested_page

show_requested_page()
