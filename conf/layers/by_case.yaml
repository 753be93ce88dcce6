# The mode that the study's case names.
mode: ${this_case.mode}
