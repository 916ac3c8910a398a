"""The command `sdds-beam`, as the wheel puts it on the PATH."""

import os
import sys

from ._command import command_line


def main() -> None:
    words = command_line()
    os.execv(words[0], [*words, *sys.argv[1:]])


if __name__ == "__main__":
    main()
