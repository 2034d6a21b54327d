"""Marks a student's work: reads the answers, finds the first mistake and names its cause. Private."""
