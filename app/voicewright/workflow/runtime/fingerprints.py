"""Short digests that show whether something has changed."""

import hashlib


def fingerprint(*parts: str) -> str:
    return hashlib.sha256("\0".join(parts).encode()).hexdigest()[:20]
