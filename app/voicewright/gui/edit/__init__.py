"""The Edit page: correcting boundaries, and measuring the aligner's precision."""
