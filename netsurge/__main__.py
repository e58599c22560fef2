"""``python -m netsurge``."""

from netsurge.cli import main

main()
