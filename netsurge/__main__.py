"""``python -m netsurge``, and the command ``netsurge``."""

from netsurge.cli import main, process


def program() -> None:
    """Carry out the command, and end the process."""
    process.run_as_program(main)


if __name__ == "__main__":
    program()
