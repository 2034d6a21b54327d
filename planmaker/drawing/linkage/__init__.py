"""Everything that depicts the mechanism itself: its plan, its groups apart, its positions."""
