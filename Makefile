# `make run` and `make test` set up everything they need in .venv. The work is done by make.py,
# which also runs without make. Flags go in ARGS: make run ARGS="--port 9000"
PYTHON ?= python3

.PHONY: run test quick lint browser pins
run test quick lint browser pins:
	@$(PYTHON) make.py $@ $(ARGS)
