"""`python -m wormdash`."""

from wormdash.cli import main

main(prog_name="wormdash")
