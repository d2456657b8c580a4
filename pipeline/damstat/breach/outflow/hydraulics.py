"""The flow through an open breach."""

import numpy as np

GRAVITY = 9.80665
# At critical flow, an opening of bottom width b and side slope z passes BOTTOM_WEIR b H^1.5 + SIDE_WEIR z H^2.5.
BOTTOM_WEIR = 1.705
SIDE_WEIR = 1.268


def weir(
    bottom: np.ndarray, slope: np.ndarray | float, head: np.ndarray, coefficient: float = BOTTOM_WEIR
) -> tuple[np.ndarray, np.ndarray]:
    """The flow, and how fast it rises with the head. Another coefficient scales the sides as it does the bottom."""
    root, wedge = coefficient * np.sqrt(head), SIDE_WEIR / BOTTOM_WEIR * slope * head
    return root * head * (bottom + wedge), root * (1.5 * bottom + 2.5 * wedge)
