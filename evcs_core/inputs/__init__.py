"""Finding and opening the user's files, and saying how they were understood."""
