"""The errors of a config that show only beside its turbine, simulator or farm, told together."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from mudline.config import Config
from mudline.errors import InputError
from mudline.text.documents import messages_of, refuse
from mudline.text.faults import SettingError


class ConfigErrors:
    """An error about a key gets that key's file and line."""

    def __init__(self, config: Config) -> None:
        self._document, self._messages = config.origin.document, list[str]()

    def add(self, faults: Iterable[SettingError]) -> None:
        self._messages += self._document.describe(faults)

    @contextmanager
    def noting(self) -> Iterator[None]:
        """An error within ends only that check."""
        try:
            yield
        except SettingError as fault:
            self.add([fault])
        except InputError as error:
            self._messages += messages_of(error)

    def stop_if_any(self) -> None:
        refuse(self._messages)
