# Real days as they were. A fifth of them is held out for validation.
name: history
