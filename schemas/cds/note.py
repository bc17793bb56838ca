"""`/cds/note`."""

from riskmath.cds.derivatives.note import Issuer, NoteQuestion
from schemas.cds.curves import DefaultCurveSource
from schemas.cds.fields import recovery
from schemas.cds.terms import SingleNameFields
from schemas.common import WARNINGS, amount, coupon
from schemas.kit import Number, Part, Reply, Request, settings_part


class NoteIssuer(Request):
    target = Issuer
    curve = Part(DefaultCurveSource, "The issuer's risk-neutral default curve.")
    recovery = recovery("The share of the note's face recovered if the issuer defaults first.")


class NoteRequest(SingleNameFields):
    target = NoteQuestion
    coupon = coupon("The note's fixed coupon a year, as a decimal.")
    issuer = Part(NoteIssuer, "The note's issuer, if it may default too, independently.", optional=True)


class NoteReply(Reply):
    value = amount("The note's worth to its holder, with coupons accruing from today")
    par_coupon = Number("The coupon at which the note is worth its face, as a decimal.")
    risky_annuity = Number("Today's value of a coupon of 1 a year, in years.")
    redemption = Number("Today's value of the principal or what is recovered of it, per unit of face.")
    settings = settings_part("NoteSettings", NoteRequest, omit="maturity")
    warnings = WARNINGS
