"""The analytic solution: positions, rates and reactions, vectorised over positions. Private."""
