"""What the requests of one running app share."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from threading import Event

from flask import current_app

from service.answering import Calculation
from service.settings import Settings
from service.web.access import Access
from service.web.telemetry import Metrics


@dataclass(frozen=True)
class AppState:
    settings: Settings
    calculations: Mapping[str, Calculation]
    access: Access
    metrics: Metrics
    ready: Event = field(default_factory=Event)


def app_state() -> AppState:
    state: AppState = current_app.extensions["tailgauge"]
    return state
