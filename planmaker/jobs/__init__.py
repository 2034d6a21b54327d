"""Whole jobs, from a mechanism to finished files, for the command line and the page. Private."""
