"""One module for each paper. Its `TABLES` make the tables of its page under docs/papers."""
