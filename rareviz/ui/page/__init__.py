"""What Streamlit draws: the menu, the words of a lesson, and the homework pages."""
