"""What a user does: import, align, train, speak and export."""
