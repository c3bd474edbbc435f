"""The Record page: the booth, for the operator and for the speaker."""
