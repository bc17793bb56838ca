from riskmath.market.dynamic.risk import DynamicQuestion, DynamicRisk, dynamic_risk
from riskmath.market.models.choices import Historical, Model, MonteCarlo
from riskmath.market.portfolio import Holdings
from riskmath.market.stress.stress_test import StressQuestion, StressTest, run_stress_test
from riskmath.market.validation.backtest import Backtest, BacktestQuestion, run_backtest
from riskmath.market.validation.diagnostics import Diagnostics, DiagnosticsQuestion, diagnose
from riskmath.market.validation.record import Assessment, Record, assess
from riskmath.market.value_at_risk import MarketRisk, RiskQuestion, market_risk
from schemas.market.backtests import BacktestReply, BacktestRequest, KupiecReply, KupiecRequest
from schemas.market.diagnostics import DiagnosticsReply, DiagnosticsRequest
from schemas.market.dynamic import DynamicReply, DynamicRequest
from schemas.market.stress import StressReply, StressRequest
from schemas.market.value_at_risk import VarReply, VarRequest
from service.calculation import Calculations
from service.limits import Count, Sizes, Work
from service.runtime import threads

blueprint = Calculations("market", "Measure, explain, stress and validate market risk.")


def model_sizes(holdings: Holdings, model: Model, *place: str, days: int = 1) -> Sizes:
    """`place` leads to the model's fields, and `days` is how many forecasts are made."""
    positions = len(holdings.positions or ())
    yield Count(("positions",), positions)
    path = (*place, "scenarios")
    if isinstance(model, MonteCarlo):
        yield Count(path, model.scenarios, "max_scenarios")
        what = f"{model.scenarios:,} scenarios of {max(positions, 1):,} positions" + f" on {days:,} days" * (days > 1)
        yield Work(path, what, model.scenarios * (250 + positions) * days)
    elif isinstance(model, Historical) and model.scaling == "paths":
        yield Count(path, model.paths.scenarios, "max_scenarios")


def _path_sizes(question: DynamicQuestion) -> Sizes:
    steps = question.model.horizon_days // question.holdings.period_days
    return model_sizes(question.holdings, question.model, days=steps)


def _risk_sizes(question: RiskQuestion | BacktestQuestion) -> Sizes:
    return model_sizes(question.holdings, question.model)


def _book_sizes(question: StressQuestion | DiagnosticsQuestion) -> Sizes:
    yield Count(("positions",), len(question.holdings.positions or ()))


@blueprint.calculation("/var", VarRequest, VarReply, _risk_sizes)
def value_at_risk(question: RiskQuestion) -> MarketRisk:
    """Value at risk, by historical simulation, the parametric method or Monte Carlo."""
    return market_risk(question, "var", threads())


@blueprint.calculation("/cvar", VarRequest, VarReply, _risk_sizes)
def expected_shortfall(question: RiskQuestion) -> MarketRisk:
    """Expected shortfall: the same figures as for value at risk, with contributions to CVaR."""
    return market_risk(question, "cvar", threads())


@blueprint.calculation("/var/dynamic", DynamicRequest, DynamicReply, _path_sizes)
def dynamic_value_at_risk(question: DynamicQuestion) -> DynamicRisk:
    """Value at risk along paths, for a book that is held, rebalanced, stopped out or delta-hedged."""
    return dynamic_risk(question, threads())


@blueprint.calculation("/kupiec-test", KupiecRequest, KupiecReply, lambda record: ())
def kupiec_test(record: Record) -> Assessment:
    """Is a VaR model's record of exceptions acceptable?"""
    return assess(record)


@blueprint.calculation("/backtest", BacktestRequest, BacktestReply, _risk_sizes)
def backtest(question: BacktestQuestion) -> Backtest:
    """Roll a VaR model over history, and test its record."""
    return run_backtest(question)


@blueprint.calculation("/stress-test", StressRequest, StressReply, _book_sizes)
def stress_test(question: StressQuestion) -> StressTest:
    """P&L by position under named shocks, replays of history and a standard set."""
    return run_stress_test(question)


@blueprint.calculation("/var/diagnostics", DiagnosticsRequest, DiagnosticsReply, _book_sizes)
def var_diagnostics(question: DiagnosticsQuestion) -> Diagnostics:
    """Does a normal distribution fit the P&L, and how should VaR be corrected if not?"""
    return diagnose(question)
