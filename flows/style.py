"""The look that the report and the comparison's figures share."""

from typing import Any

# Okabe and Ito's palette for colour-blind readers, less the yellow that is faint on white.
COLOURS = ("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
BLUE, VERMILION, _, PURPLE, ORANGE = COLOURS[:5]
INK, GREY, FAINT = "#1b2530", "#6b7580", "#b4bcc4"
# For Matplotlib. A label is the user's text, in which $ starts no formula.
STYLE: Any = {"text.parse_math": False, "pdf.fonttype": 42, "axes.formatter.useoffset": False}
