"""Every place where wormdash leans on the insides of Dash or Plotly. Check each at an upgrade.

Each file says why it earns its place, and tests/web/server/patches has a test file of its name.
"""
