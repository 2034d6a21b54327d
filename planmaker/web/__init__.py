"""The local page: its server, and what the page asks of the engine. Private."""
