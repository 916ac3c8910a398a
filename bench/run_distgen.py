"""Runs a file in distgen, which writes what its output block names: run_distgen.py FILE"""

import sys

from distgen.command_line import main

sys.argv[1:1] = ["-f"]
main()
