"""The equities, currencies, commodities and options of `/capital/standardized`."""

from riskmath.capital.standardized import options, rules
from riskmath.capital.standardized.commodities import Commodities
from riskmath.capital.standardized.currencies import CurrencyPair, FxPositions
from riskmath.capital.standardized.equities import Equities
from schemas.capital.standardized.instruments import SETTLEMENT_DATE, SETTLEMENTS, IssuerFields, LadderRecord
from schemas.common import Maturing, Record, amount, rate, years
from schemas.kit import Choice, Flag, Number, Request, Tag, Text, Union, members

_VALUE = amount("Its value at spot in the reporting currency, negative if short")


class EquityFields(Record):
    name = Text("The share or index. Opposite positions in one name and market are netted.")
    market = Text("Its national market. Under the EU's rules, give the whole euro area one name.")
    index = Flag("Whether it is a diversified index. In the EU, only exchange-traded futures on one.", default=False)


class EquityHolding(EquityFields):
    target = Equities
    at_most_one = (("index", "fund"), ("arbitrage", "fund"))
    market_value = _VALUE
    arbitrage = Flag(
        "Under `basel`: whether it is part of a deliberate arbitrage between an index and at least 90% of its shares.",
        default=False,
    )
    fund = Choice(
        "In the EU, for a fund that is not looked through: whether its charge covers its currency risk too.",
        rules.FUND_RATES,
        optional=True,
    )


class FxHolding(Record):
    target = FxPositions
    currency = Text(f"The currency, or `{rules.GOLD}` for gold. Leave out positions in the reporting currency.")
    market_value = _VALUE


class MatchedPair(Request):
    target = CurrencyPair
    currency = Text("One of the two currencies.")
    against = Text("The other.")
    kind = Choice("Whether they are listed as closely correlated, or are both in ERM II.", rules.MATCHED_RATES)


class CommodityFields(Record, Maturing):
    exactly_one = ()
    at_most_one = Maturing.exactly_one
    commodity = Text("The commodity. Give one name to grades that are deliverable against each other.")
    maturity = years("Years to delivery or payment. Stock has none.", zero=True, optional=True)
    group = Choice("Required by the extended ladder. Energy is `other`.", rules.EXTENDED_RATES, optional=True)
    daily_delivery = Flag("Whether its market delivers daily, so that `net_same_day` spans ten days.", default=False)


class CommodityHolding(CommodityFields):
    target = Commodities
    market_value = _VALUE


class OptionFields(Record):
    quantity = Number("The units of the underlying, negative if written. It multiplies each sensitivity.", default=1.0)
    spot = Number("The value of one unit of the underlying in the reporting currency, in money.", above=0)
    # A file holds a delta as 0.5 even beside a volatility of 20.
    delta = Number(
        "The change in one option's value for a change of 1 in `spot`.",
        decimal=True,
        warn_above=10,
        takes_percent=False,
    )
    gamma = Number("The change in `delta` for a change of 1 in `spot`.", optional=True)
    vega = amount("The change in one option's value for one percentage point of volatility", optional=True)
    volatility = Number("The implied volatility, as a decimal.", minimum=0, maximum=100, warn_above=3, optional=True)
    discontinuous = Flag(
        "Whether it is a barrier, a digital or the like. The EU then reads no gamma, vega or volatility.", default=False
    )
    market_value = Number(
        "For a bought `discontinuous` option: the whole position's value, in money.", minimum=0, optional=True
    )
    largest_payment = Number(
        "For a written `discontinuous` option: the most that the whole position can pay, if there is a most, in money.",
        minimum=0,
        optional=True,
    )


class TradedEquityOption(EquityFields, OptionFields):
    target = options.EquityOptions
    type = Tag("equity", "An option on a share or an index.")


class TradedFxOption(OptionFields):
    target = options.FxOptions
    type = Tag("fx", "An option on a currency or on gold.")
    currency = Text(f"The currency that `quantity` counts, or `{rules.GOLD}` for gold.")
    against = Text("The currency that pays for it, unless that is the reporting currency.", optional=True)


class TradedCommodityOption(CommodityFields, OptionFields):
    target = options.CommodityOptions
    type = Tag("commodity", "An option on a commodity, whose `maturity` is that of the underlying contract.")


class TradedDebtOption(LadderRecord, IssuerFields, OptionFields):
    target = options.DebtOptions
    exactly_one = (*Maturing.exactly_one, SETTLEMENTS)
    type = Tag("interest_rate", "An option on a bond or a deposit. `maturity`, `issue` and the issuer are the bond's.")
    coupon = rate("The underlying's yearly coupon rate, as a decimal. A deposit has a coupon of 0.")
    settlement = years("Years to the underlying's delivery. Give this or `settlement_date`.", zero=True, optional=True)
    settlement_date = SETTLEMENT_DATE
    modified_duration = years("The underlying's, in years. The duration method needs it.", zero=True, optional=True)
    yield_gamma = Number(
        "In the EU, in place of `gamma`: the second derivative of one option's value by the yield as a decimal.",
        optional=True,
    )


class TradedOption(Union):
    type_schemas = members(TradedDebtOption, TradedEquityOption, TradedFxOption, TradedCommodityOption)
