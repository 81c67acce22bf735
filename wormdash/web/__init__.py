"""The dashboard. Only this package imports Dash, Plotly or Flask."""
