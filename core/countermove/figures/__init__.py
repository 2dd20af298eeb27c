"""Results as sentences, tables and plotly figures. No Streamlit, so that reports can reuse them."""
