"""The solver, against closed forms and an independent integration. Every dam here is synthetic."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from damstat.breach.outflow.hydraulics import Breaches, Outlets, discharge
from damstat.breach.outflow.reservoir import NO_INFLOW, Inflow, PowerLaw, StorageTable
from damstat.breach.outflow.routing import peaks, route, route_intact
from damstat.params.sections import Outflow

G = 9.80665
SETTINGS = Outflow()


def breach(bottom, slope, height, seconds, pipe=None):
    sizes = (bottom, slope, height, seconds, height if pipe is None else pipe)
    return Breaches(*(np.array([size], float) for size in sizes), np.array([pipe is not None]))


def passed(runs):
    """The area under each hydrograph."""
    return (np.diff(runs.time) * (runs.outflow[:, 1:] + runs.outflow[:, :-1]) / 2).sum(axis=1)


def every_size(count=600):
    """From a pond of 10 m3 to 200 km3, and from a breach of one minute to one of a day."""
    random = np.random.default_rng(0)

    def spread(low, high):
        return np.exp(random.uniform(np.log(low), np.log(high), count))

    depth = spread(1, 250)
    volume, height, piping = (
        np.minimum(depth**3 * spread(10, 1e6), 2e11),
        depth * spread(0.8, 2.5),
        random.random(count) < 0.5,
    )
    seconds = np.where(np.arange(count) % 5 == 0, 60, spread(60, 1e5))
    start = np.minimum(depth, height) * np.where(piping, random.random(count), 1)
    bottom = np.where(random.random(count) < 0.1, 0, height * spread(0.2, 20))
    return Breaches(bottom, spread(0.1, 3), height, seconds, start, piping), PowerLaw(
        depth, volume, random.uniform(1, 4, count)
    )


@pytest.mark.parametrize(
    "pool", [PowerLaw(10, 1e6, 1), StorageTable(10, np.array([0, 4, 12.0]), np.array([0, 4e5, 12e5]))]
)
def test_a_full_rectangular_breach_drains_upright_walls_by_the_closed_form(pool):
    runs = route(breach(20, 0, 10, 0), pool, NO_INFLOW, SETTINGS)
    depth = (10**-0.5 + 1.705 * 20 * runs.time / (2 * 1e5)) ** -2
    assert runs.depth == pytest.approx(depth, rel=0.003)
    assert runs.outflow == pytest.approx(1.705 * 20 * depth**1.5, rel=0.004)
    assert runs.volume[0, -1] < 0.001 * 1e6


@pytest.mark.parametrize(("eta", "peak"), [(0.1, 0.177), (0.6, 0.876), (2, 1.517), (5, 1.756), (1e4, 1.939)])
def test_steady_downcutting_gives_walder_and_oconnors_dimensionless_peaks(eta, peak):
    depth, seconds = 20, 3600
    # eta = (V / d^3) (k / sqrt(g d)), where k is the rate of downcutting.
    volume = eta * depth**3 * np.sqrt(G * depth) / (depth / seconds)
    growing = breach(2.5 * depth, 1 / np.tan(np.radians(35)), depth, seconds)
    runs = route(growing, PowerLaw(depth, volume, 2), NO_INFLOW, SETTINGS)
    assert runs.peak[0] / (G**0.5 * depth**2.5) == pytest.approx(peak, rel=0.004)


@pytest.mark.parametrize("growth", ["linear", "sine"])
def test_volume_is_conserved_and_halving_the_step_keeps_the_peak_at_every_size(growth):
    (breaches, pools), settings = every_size(), replace(SETTINGS, growth=growth)
    runs = route(breaches, pools, NO_INFLOW, settings)
    assert passed(runs) + runs.volume[:, -1] == pytest.approx(pools.start_volume, rel=0.0005)
    assert passed(runs) == pytest.approx(pools.start_volume, rel=0.001)
    assert (runs.outflow >= 0).all()
    finer = route(breaches, pools, NO_INFLOW, replace(settings, steps=2 * settings.steps))
    assert (np.diff(finer.time) > 0).sum() == pytest.approx(2 * (np.diff(runs.time) > 0).sum(), rel=0.05)
    assert runs.peak == pytest.approx(finer.peak, rel=0.005)
    assert peaks(breaches, pools, settings) == pytest.approx(runs.peak, rel=1e-9)


@pytest.mark.slow
def test_a_sharp_inflow_is_followed_at_every_size():
    breaches, pools = every_size()
    inflow = Inflow(np.array([0, 3000, 3300, 3900, 20_000.0]), np.array([1, 5, 300, 20, 0.0]))
    runs = route(breaches, pools, inflow, SETTINGS)
    came_in = 3 * 3000 + 152.5 * 300 + 160 * 600 + 10 * 16_100
    assert passed(runs) + runs.volume[:, -1] == pytest.approx(pools.start_volume + came_in, rel=0.001)
    assert runs.peak == pytest.approx(route(breaches, pools, inflow, replace(SETTINGS, steps=80)).peak, rel=0.005)


@pytest.mark.parametrize("growth", ["linear", "sine"])
def test_a_coarse_table_whose_area_jumps_is_routed_as_accurately(growth):
    """A pond behind a wide breach: its outflow drops at once where the pool's area does."""
    pond = StorageTable(2, np.array([0, 0.6, 1.2, 2]), np.array([0, 30, 210, 1000.0]))
    seconds, ones = np.geomspace(60, 20_000, 60), np.ones(60)
    breaches = Breaches(40 * ones, 0.5 * ones, 2.5 * ones, seconds, 1.8 * ones, np.arange(60) % 2 == 0)
    runs, finer = (route(breaches, pond, NO_INFLOW, replace(SETTINGS, growth=growth, steps=n)) for n in (40, 80))
    assert passed(runs) == pytest.approx(1000 * ones, rel=0.001)
    assert runs.peak == pytest.approx(finer.peak, rel=0.005)


def test_sine_growth_with_a_table_and_inflow_matches_solve_ivp():
    depths, volumes = np.array([0, 3, 7, 14.0]), np.array([0, 1e5, 9e5, 5e6])
    times, flows = np.array([0, 1800, 9000.0]), np.array([50, 700, 100.0])

    def outflow(time, volume):
        grown = (1 - np.cos(np.pi * min(time / 2400, 1))) / 2
        head = max(np.interp(volume, volumes, depths) - 10 * (1 - grown), 0)
        return 1.705 * 25 * grown * head**1.5 + 1.268 * 0.8 * head**2.5

    pool = StorageTable(10, depths, volumes)
    runs = route(breach(25, 0.8, 10, 2400), pool, Inflow(times, flows), replace(SETTINGS, growth="sine"))
    exact = solve_ivp(
        lambda time, volume: np.interp(time, times, flows) - outflow(time, volume[0]),
        (0, runs.time[0, -1]),
        [9e5 + 3 / 7 * 41e5],
        t_eval=runs.time[0],
        rtol=1e-9,
    )
    expected = [outflow(*moment) for moment in zip(exact.t, exact.y[0], strict=True)]
    assert runs.outflow[0] == pytest.approx(expected, abs=0.002 * max(expected))
    assert runs.outflow[0, -1] == pytest.approx(100, rel=0.005)


def flow(growing, seconds, depth, settings=SETTINGS):
    return discharge(growing.at(np.array([seconds]), settings), np.array([depth]), settings)[0][0]


@pytest.mark.parametrize("coefficient", [0.5, 0.6])
def test_a_small_deep_pipe_is_an_orifice(coefficient):
    # After a hundredth of the time it is 0.3 m wide and 0.2 m high, with its centre 5.05 m above the floor.
    found = flow(breach(30, 0, 20, 100, pipe=5), 1.0, 20.0, replace(SETTINGS, pipe_coefficient=coefficient))
    assert found == pytest.approx(coefficient * 0.06 * np.sqrt(2 * G * 14.95), rel=0.005)


def test_a_large_pipe_passes_the_sum_of_its_strips_and_becomes_a_weir_without_a_jump():
    # Half grown, it is 15 m wide and reaches from 2.5 to 12.5 m. A weir coefficient of 1.705 is one of 0.5775.
    half = breach(30, 0, 20, 100, pipe=5)
    strips, _ = quad(lambda level: 0.5775 * 15 * np.sqrt(2 * G * (16 - level)), 2.5, 12.5)
    assert flow(half, 50.0, 16.0, replace(SETTINGS, pipe_coefficient=0.5775)) == pytest.approx(strips, rel=0.001)
    assert flow(half, 50.0, 12.5001) == pytest.approx(1.705 * 15 * 10**1.5, rel=0.0001)


def test_a_run_does_not_depend_on_the_others_solved_with_it():
    breaches, pools = every_size(40)
    alone = Breaches(*(values[7:8] for values in vars(breaches).values()))
    pool = PowerLaw(*(values[7] for values in vars(pools).values()))
    together = route(breaches, pools, NO_INFLOW, SETTINGS).peak[7]
    assert route(alone, pool, NO_INFLOW, SETTINGS).peak[0] == pytest.approx(together, rel=1e-9)


def test_a_spillway_draws_upright_walls_down_to_its_crest_by_the_closed_form():
    outlets = Outlets(np.array([12.0]), np.zeros(1), 1.4, np.array([8.0]), 20, 1.6)
    runs = route_intact(PowerLaw(10, 1e6, 1), np.array([10.0]), outlets, NO_INFLOW, SETTINGS)
    assert runs.depth - 8 == pytest.approx((2**-0.5 + 1.6 * 20 * runs.time / 2e5) ** -2, rel=0.005)


def test_a_late_breach_gives_the_same_flood_later():
    early, late = (
        route(breach(20, 1, 10, 1000.1, pipe=3), PowerLaw(10, 1e6, 2), NO_INFLOW, SETTINGS, None, start)
        for start in (0, 1e6 / 3)
    )
    assert late.time - 1e6 / 3 == pytest.approx(early.time, abs=0.01)
    assert late.outflow == pytest.approx(early.outflow, rel=1e-4)
