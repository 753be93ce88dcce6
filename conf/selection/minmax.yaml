# The plan whose worst membership is greatest.
name: minmax
