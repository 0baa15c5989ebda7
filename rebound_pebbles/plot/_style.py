"""The colours of every figure: Okabe and Ito's palette, for colour-blind readers."""

BLUE, VERMILION, GREEN, PURPLE, ORANGE, SKY = "#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9"
BLACK, GREY = "#000000", "#999999"
COLORS = (BLUE, VERMILION, BLACK, GREEN, PURPLE, ORANGE, SKY)
_MARKERS = "os^Dv"


def nth_color(n: int) -> str:
    return COLORS[n % len(COLORS)]


def nth_marker(n: int) -> str:
    return _MARKERS[n % len(_MARKERS)]
