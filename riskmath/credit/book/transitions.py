"""Rating scales and their transition matrices."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.linalg import expm, logm

from riskmath.arrays import Floats, Integers, first
from riskmath.errors import InputError, choices, quote
from riskmath.notices import Code, Notice, Notices, notice_if

_ROW_TOLERANCE = 0.001 + 1e-12
_ROUNDING = 1e-12
_WITHDRAWN_NAMES = {"nr", "wr", "wd", "withdrawn"}
_NOTCH = re.compile(r"[-+123]$")


@dataclass(frozen=True)
class RatingScale:
    """As sent: ratings from best to worst with default last, and their one-year matrix."""

    ratings: tuple[str, ...]
    transition_matrix: Floats
    withdrawn_column: bool
    rescale_rows: bool
    strip_notches: bool
    rating_map: Mapping[str, str] | None

    def places(self, used: set[str]) -> dict[str, int]:
        """Give the place on the scale of each rating, mapped name and, if they are stripped, notched name in `used`."""
        places = {rating: place for place, rating in enumerate(self.ratings)}
        for name, rating in (self.rating_map or {}).items():
            if name in self.ratings or rating not in self.ratings:
                detail = f"Map a name that is not in `ratings` onto one that is. {choices(rating, self.ratings)}"
                raise InputError(("rating_map", name), detail)
            places[name] = places[rating]
        plain = {name: _NOTCH.sub("", name) for name in sorted(used - places.keys()) if self.strip_notches}
        return places | {name: places[rating] for name, rating in plain.items() if rating in places}


@dataclass(frozen=True)
class Transitions:
    """Square matrices whose rows add up to 1, with default absorbing. A book without ratings has empty ones."""

    one_year: Floats
    over_horizon: Floats
    warnings: Notices = ()

    @cached_property
    def worse(self) -> Floats:
        """[ratings, ratings - 1]: the probability of ending worse than each rating at the horizon.

        Each is added up from its nearer end, so that what is sure or impossible is exactly 1 or 0.
        """
        better = np.cumsum(self.over_horizon, axis=1)[:, :-1]
        worse = np.cumsum(self.over_horizon[:, ::-1], axis=1)[:, -2::-1]
        return np.where(worse <= better, worse, 1 - better)

    def linear_pd(self, ratings: Integers | int, years: Floats) -> Floats:
        """Give the probability of default by each time: the matrix's powers at whole years, and linear between."""
        before, after, part = self._whole_years(ratings, years)
        return before + part * (after - before)

    def log_linear_pd(self, ratings: Integers, years: Floats) -> Floats:
        """Give the probability of default by each time, at a constant hazard rate within each year."""
        before, after, part = self._whole_years(ratings, years)
        return np.asarray(1 - np.maximum(1 - before, 0) ** (1 - part) * np.maximum(1 - after, 0) ** part)

    def _whole_years(self, ratings: Integers | int, years: Floats) -> tuple[Floats, Floats, Floats]:
        """Give the PD by the whole years before and after each time, and the part of a year since the first."""
        by_year = [np.eye(len(self.one_year))[-1]]
        for _ in range(int(years.max(initial=0)) + 1):
            by_year.append(self.one_year @ by_year[-1])
        table, whole = np.array(by_year), years.astype(np.int64)
        return table[whole, ratings], table[whole + 1, ratings], years - whole


def transitions_of(scale: RatingScale | None, horizon: float) -> Transitions:
    if scale is None:
        return Transitions(np.zeros((0, 0)), np.zeros((0, 0)))
    one_year, rescaled = _one_year_matrix(scale)
    warnings = rescaled + _order_notices(scale, one_year)
    if horizon == int(horizon):
        return Transitions(one_year, np.linalg.matrix_power(one_year, int(horizon)), warnings)
    rates, mended = _generator(one_year, scale.ratings)
    power = expm(horizon * rates)
    power[power < 1e-15] = 0  # Rounding must not open a way between ratings that has none.
    return Transitions(one_year, power / power.sum(axis=1, keepdims=True), warnings + mended)


def _one_year_matrix(scale: RatingScale) -> tuple[Floats, Notices]:
    matrix, size = scale.transition_matrix, len(scale.ratings)
    width = size + scale.withdrawn_column
    if matrix.shape not in ((size - 1, width), (size, width)):
        expected = f"{size} ratings call for {size - 1} or {size} rows of {width}"
        hint = ' If the last column is withdrawn ratings, send "withdrawn_column": true.' * (
            matrix.shape[1] == width + 1
        )
        raise InputError(("transition_matrix",), f"Found {len(matrix)} rows of {matrix.shape[1]}. {expected}.{hint}")
    sums = matrix.sum(axis=1)
    error = np.abs(sums - 1)
    if (row := first(sums == 0 if scale.rescale_rows else error > _ROW_TOLERANCE)) is not None:
        found = f"The row of {quote(scale.ratings[row])} adds up to {sums[row]:.6g}."
        raise InputError(("transition_matrix", row), f"{found} {_advice_on_sum(sums[row])}")
    rated = matrix[:, :size]
    if len(rated) == size and (column := first(rated[-1, :-1] > 0)) is not None:
        raise InputError(("transition_matrix", size - 1, column), "Nothing leaves default: its row is 0, ..., 0, 1.")
    rated = rated[: size - 1]
    if (row := first(rated.sum(axis=1) == 0)) is not None:
        raise InputError(
            ("transition_matrix", row),
            "Every rating in this row is withdrawn, which leaves nothing to spread them over.",
        )
    message = (
        f"{(error > 1e-9).sum()} rows of the transition matrix were up to {error.max():.2g} off 1, and were rescaled. "
        f"The furthest was that of {quote(scale.ratings[error.argmax()])}."
    )
    square = np.vstack([rated / rated.sum(axis=1, keepdims=True), np.eye(size)[-1]])
    return square, notice_if(error.max() > 1e-9, Code.MATRIX_RESCALED, message)


def _advice_on_sum(total: float) -> str:
    if abs(total - 100) < 1:
        return "It looks like percentages: divide by 100."
    hint = ' If the matrix was printed without its withdrawn column, send "rescale_rows": true.'
    return "It must be within 0.001 of 1." + hint * bool(0.5 < total < 1)


def _order_notices(scale: RatingScale, matrix: Floats) -> Notices:
    """Give the first sign, if there is any, that the last rating is not default or that columns have changed places."""
    names, pds, last = [quote(rating) for rating in scale.ratings], matrix[:-1, -1], scale.transition_matrix[:, -1]
    worst = len(pds) - 1
    migrates = (matrix - np.diag(np.diag(matrix)))[:, :-1].any()
    stuck = first(np.diag(matrix)[1:-1] == 1)
    # Withdrawals are the one thing that happens often to the best rating, and default the one that does not.
    withdrawn_like_default = scale.withdrawn_column and last[0] < pds[0] / 10 and last[worst] > pds[worst]
    if scale.ratings[-1].casefold() in _WITHDRAWN_NAMES or (stuck is not None and migrates):
        sign = f"The last rating, {names[-1]}, is taken as default."
        sign += "" if stuck is None else f" Nobody leaves {names[stuck + 1]}."
    elif (safer := first(pds < pds[0] * (1 - 1e-9))) is not None:
        sign = (
            f"The best rating, {names[0]}, defaults more often than {names[safer]}: "
            f"{pds[0]:.4g} against {pds[safer]:.4g}."
        )
    elif withdrawn_like_default:
        sign = f"The best rating, {names[0]}, defaults far more often than it is withdrawn: {pds[0]:.4g} of the time."
    else:
        return ()
    advice = "`ratings` run from best to default, and withdrawn ratings stand after that, with `withdrawn_column`."
    return (Notice(Code.SUSPECT_VALUE, f"{sign} {advice}"),)


def _generator(matrix: Floats, ratings: tuple[str, ...]) -> tuple[Floats, Notices]:
    """Give the yearly rates Q = log(matrix), with negative rates set to 0 and each diagonal entry mended to match."""
    eigenvalues = np.linalg.eigvals(matrix)
    if (np.abs(eigenvalues - np.minimum(eigenvalues.real, 0)) < 1e-6).any():
        detail = "The transition matrix has no generator, as an eigenvalue is 0 or negative. Use whole years."
        raise InputError(("horizon_months",), detail)
    rates = np.array(logm(matrix).real)
    np.fill_diagonal(rates, 0)
    row, column = divmod(int(rates.argmin()), len(rates))
    message = (
        f"The transition matrix's generator had {(rates < -_ROUNDING).sum()} negative rates, which were set to 0. "
        f"The lowest was {rates.min():.2g} a year, from {quote(ratings[row])} to {quote(ratings[column])}."
    )
    warnings = notice_if(rates.min() < -_ROUNDING, Code.MATRIX_RESCALED, message)
    rates[rates < _ROUNDING] = 0
    return rates - np.diag(rates.sum(axis=1)), warnings
