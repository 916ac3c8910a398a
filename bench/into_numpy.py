"""Brings the particles of a file into NumPy: into_numpy.py FILE"""

import sys

import sdds_beam

print(len(sdds_beam.read(sys.argv[1])["x"]))
