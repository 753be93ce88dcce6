# A road graph or points of demand, from roads.path: one file, a list or a folder.
model: file
