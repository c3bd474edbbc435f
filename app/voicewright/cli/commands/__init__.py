"""The commands. Those that need the engine import it when they run, so the rest start quickly."""
