"""Which values a preset chooses, and which of a user's values stand against it."""

from typing import Any

from damstat.params.model import SETTINGS
from damstat.params.sections.rates import PRESETS, Rates
from damstat.params.setting import flat

_RATES_KEYS_OF_RELEASE_1 = {
    f"rates.{name}"
    for name in (
        *("preset", "first_year", "last_year", "min_height_ft", "built_since", "undated_dams", "undated_year"),
        *("undated_vintage", "undated_failures", "undated_failure_age", "removed_dam_years", "infant_cutoffs"),
        *("infant_method", "vintage_breaks", "era_split", "height_breaks_ft", "height_sweep_ft", "age_breaks"),
        *("tailings_words", "max_height_ft", "reporting_ratio", "reporting_p", "prior_p05", "prior_p95"),
        *("censoring_year", "regression_age", "seed"),
    )
}


def chosen_by(preset: str | None) -> dict[str, Any]:
    """The values in which a preset differs from the defaults, by their dotted keys."""
    if preset is None:
        return {}
    defaults = flat(Rates())
    return {key: value for key, value in flat(PRESETS[preset]).items() if value != defaults[key]}


def preset_keys() -> set[str]:
    """The keys that any preset sets."""
    return {key for preset in PRESETS for key in chosen_by(preset)}


def explicit_settings(written: dict[str, Any]) -> dict[str, Any]:
    """The values of a file that stand against a preset.

    The params.yaml of version 0.1 spelt out every default, and a preset replaced those. In a copy of that file,
    which has most of its keys under `rates` and no later one, a default still counts as left alone.
    """
    rates_keys = {key for key in written if key.startswith("rates.")}
    if rates_keys <= _RATES_KEYS_OF_RELEASE_1 and len(rates_keys) > len(_RATES_KEYS_OF_RELEASE_1) / 2:
        left = {key for key in preset_keys() & rates_keys if written[key] == SETTINGS[key].default}
        return {key: value for key, value in written.items() if key not in left}
    return written
