"""Private: the Streamlit pieces that pages are made of."""
