"""What the three lists of a trading book share: tags, and faults that are told by row."""

from dataclasses import dataclass

from riskmath.arrays import Flags, Integers, Labels, first
from riskmath.capital.frtb.standardized.keys import partition
from riskmath.columns import Batch
from riskmath.errors import pointer, quote
from riskmath.notices import Code, Notice, Notices
from riskmath.tags import Tags


@dataclass(frozen=True)
class TradingRows(Batch):
    tags: Tags

    def refuse_two_buckets(self, name: Labels, bucket: Labels, name_codes: Integers, bucket_codes: Integers) -> None:
        """Refuse a name in a second bucket, where it would neither net nor correlate as one name does."""
        leader = partition(name_codes).leaders()
        self.refuse(
            bucket_codes != bucket_codes[leader],
            "bucket",
            lambda at: (
                f"Found {quote(name[at])} in bucket {quote(bucket[at])}, but entry {self.rows[leader[at]]} has it in "
                f"{quote(bucket[leader[at]])}. A name belongs to one bucket of its class."
            ),
        )

    def notice(self, marked: Flags, code: Code, table: str, field: str, what: str) -> Notices:
        if (at := first(marked)) is None:
            return ()
        place = pointer((table, int(self.rows[at]), field))
        return (Notice(code, f"{what} This holds for {marked.sum():,} of the rows, first for {place}."),)
