"""The routes, by area. Each is one call into `riskmath`."""

from importlib import import_module

from service.answering import Calculation

_AREA_BY_PREFIX = {
    "/capital/frtb/": "frtb",
    "/capital/": "capital",
    "/interest-rate/gap": "capital",
    "/interest-rate/": "banking_book",
    "/creditmetrics": "credit",
    "/creditrisk-plus": "credit",
    "/kmv": "credit",
    "/cds/": "cds",
}


def calculations_near(route: str) -> dict[str, Calculation]:
    """Import the one area that would hold a route, which takes a fraction of the time that all of them take."""
    area = next((area for prefix, area in _AREA_BY_PREFIX.items() if route.startswith(prefix)), "market")
    return dict(import_module(f"{__name__}.{area}").blueprint.calculations)
