"""Code that the pages share. It is the only part of the package that imports Streamlit."""
