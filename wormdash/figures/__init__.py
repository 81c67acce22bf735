"""Results as Plotly figures, for the page and the command line."""
