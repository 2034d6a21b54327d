"""Figures and sheets as marks in mm of paper: lettering, symbols, labels, tables and packing. Private."""
