"""Where `wormdash` and `python -m wormdash` begin. Ctrl-C is settled before anything loads."""

import os
import signal


def _interrupt(*_: object) -> None:
    """End at once. A KeyboardInterrupt is printed, swallowed or turned into another error when
    it lands in an import, in the compiler or in the exit. No command has anything to tidy."""
    if os.name == "posix":  # a shell leaves its loop only if the signal itself ended the command
        signal.signal(signal.SIGINT, signal.SIG_DFL)
        signal.raise_signal(signal.SIGINT)
    os._exit(128 + signal.SIGINT)  # Windows, or a container's first process


def main() -> None:
    if signal.getsignal(signal.SIGINT) != signal.SIG_IGN:  # as it is in a script's background job
        signal.signal(signal.SIGINT, _interrupt)
    from wormdash import cli

    cli.main(prog_name="wormdash")


if __name__ == "__main__":
    main()
