"""Facing a network: gunicorn, settings, headers and readiness."""
