"""Constants of the flow through a breach."""

GRAVITY = 9.80665
# At critical flow, an opening of bottom width b and side slope z passes BOTTOM_WEIR b H^1.5 + SIDE_WEIR z H^2.5.
BOTTOM_WEIR = 1.705
SIDE_WEIR = 1.268
