"""The warnings about failure modes, grids and loadings."""

from damstat.core.notices import Message


class Warn(Message):
    """Said on standard error."""

    INTERVENTION_RAISES_LIKELIHOOD = (
        '{file}: "{name}" is more likely with intervention than without. Check that the columns are not swapped.'
    )
    EXCLUDED_MODE_MATTERS = (
        '{file}: "{name}" is excluded, but its likelihood and consequence are not below the guidelines. '
        "It is in no total and on no matrix; check the exclusion."
    )
    GRID_AXES_ASSUMED = '{file}: kd was taken down the side, su across the top. Write "kd/su" in the corner.'
    GRID_NOT_MONOTONIC = (
        "{file} is not monotonic: a breach vanishes with higher kd, lower su or deeper water. Check {cells}."
    )
    CURVE_NOT_MONOTONIC = "The response curve is not monotonic: it falls from {steps}. Check those grids."
    SYNTHETIC_GRIDS = "These grids are synthetic, so the curve describes no real dam."
    SHALLOW_FLOODS_LEFT_OUT = (
        "The annual probability is a lower bound, and may be far too low. The loading starts at {depth:g} ft, and "
        "the probability of a breach has reached {response:.2g} by that depth. Shallower floods are more frequent, "
        "and they are left out. Add the probability of reaching the crest, at depth 0."
    )
    DEEP_FLOODS_UNKNOWN = (
        "The annual probability is a lower bound. Floods deeper than {depth:g} ft are given the response at that "
        "depth. If they all breach, it is {upper:.2e} and not {annual:.2e}. Extend the grids and the loading."
    )


class Note(Message):
    """Kept with a result."""

    RESTS_ON_SHALLOW_FLOODS = (
        "{share:.0%} of the annual probability comes from floods shallower than the first grid, at {depth:g} ft, "
        "where the response is assumed to rise in a straight line from 0 at the crest. "
        "A shallower grid would test that."
    )
