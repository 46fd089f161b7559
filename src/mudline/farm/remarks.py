"""What the reader of a farm's file has to say, besides its content."""

from collections.abc import Iterable
from dataclasses import dataclass, field

from mudline.config.farm import FarmCheck
from mudline.config.fields import how_to_accept
from mudline.errors import first_few

_MOST_NAMED = 6


@dataclass
class Remarks:
    """`warnings` go into the study's. `questions` stop it, unless they are in `accept`."""

    accept: Iterable[str] = ()
    warnings: list[str] = field(default_factory=list)
    questions: list[str] = field(default_factory=list)

    def tell(self, *warnings: str) -> None:
        self.warnings += [warning for warning in warnings if warning not in self.warnings]

    def ask(self, name: FarmCheck, cause: str, remedy: str) -> None:
        if name in self.accept:
            self.tell(f"{cause} That is accepted in farm.accept.")
        else:
            self.questions.append(f"{cause} {remedy} {how_to_accept('farm', name, self.accept)}")


def some_of(values: Iterable[object]) -> str:
    """The first few different ones, quoted."""
    texts = [f"'{text[:60]}'" for text in dict.fromkeys(map(str, values))]
    return first_few(texts, _MOST_NAMED)
