"""Mobility and Assur groups, from the links and pairs alone. Private."""
