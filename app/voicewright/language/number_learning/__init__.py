"""Learning how a language builds its numbers from a linguist's examples."""
