"""A method is the equations whose ids share their first word."""

from damstat.breach.equations.record import Catalogue

WIDTHS = ("bottom_width", "breach_width", "top_width")
SHAPE = (*WIDTHS, "side_slope")
WHOLE_BREACH = (*SHAPE, "failure_time", "peak_outflow")

# The id of the equation that a method uses for each quantity.
Method = dict[str, str]


def methods_of(catalogue: Catalogue) -> dict[str, Method]:
    """Where a method has several equations for one quantity, the first shipped one stands for it."""
    methods: dict[str, Method] = {}
    for equation in sorted(catalogue.values(), key=lambda one: not one.shipped):
        methods.setdefault(equation.method, {}).setdefault(equation.quantity, equation.id)
    for equation in catalogue.values():
        if equation.completes:
            methods[equation.completes].setdefault(equation.quantity, equation.id)
            methods[equation.method] = methods[equation.completes]
    return methods
