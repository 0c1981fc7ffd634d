"""Private: one Streamlit script a page."""
