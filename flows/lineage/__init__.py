"""Where a result came from: its record, and how that is published, verified and replayed."""
