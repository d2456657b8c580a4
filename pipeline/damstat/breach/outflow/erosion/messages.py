"""What the erosion model tells its user."""

from damstat.core.messages import Message


class Warn(Message):
    EROSION_UNFINISHED = (
        "{name}: with kd {kd} the flood was not over after {hours:,.0f} h, so the released volume is too small and "
        "the peak may be. Raise erosion.longest_h."
    )
    EROSION_NO_BREACH = (
        "{name}: with kd {kd} the opening did not become a full breach, so the outflow is that of a pipe or a notch. "
        "That is no evidence that the dam is safe."
    )
    EROSION_POOL_OVER_CREST = (
        "{name}: the inflow lifts the pool {rise:.2g} m over the crest. The erosion model lets no water over the "
        "rest of the crest, so the pool and the breach's outflow are too high."
    )
