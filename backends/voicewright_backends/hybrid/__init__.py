"""The hybrid voice: unit selection from the recordings, with the network as its target."""
