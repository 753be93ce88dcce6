"""The servers and stores that a run starts and stops by itself. Importing this package loads none of them."""
