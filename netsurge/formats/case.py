"""Case files: a network, its events and the options of a run, in TOML."""

import tomllib
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any, Literal, TypeVar

from netsurge.component import Component, parameter
from netsurge.errors import InputError, Problem, suggest
from netsurge.formats import amendments
from netsurge.formats.inp.reader import read_inp
from netsurge.formats.text import read_text
from netsurge.formats.toml_lines import Key, Lines
from netsurge.model.checks import checked
from netsurge.model.events import EVENTS, Event
from netsurge.model.layout import Layout
from netsurge.model.network import Network
from netsurge.model.origin import place
from netsurge.model.run import Record, Settings
from netsurge.model.targets import event_problems, record_problems
from netsurge.physics.cavity import Cavitation
from netsurge.schemes.friction_models import Brunone, VardyBrown

T = TypeVar("T")


class CaseFile(Component):
    """The keys of a case file, besides the options of `simulate`."""

    called = "A case file"

    format: Literal[1] = parameter(doc="The version of this layout: 1.")
    title: str = parameter("", doc="What the study is about.")
    network: str = parameter(doc="The network's file, from the folder of the case file.")
    wave_speed: float | None = parameter(None, unit="m/s", gt=0, doc="Of every pipe.")
    options: dict[str, Any] = parameter(
        {}, doc="`[options]` of the network; and `temperature`, in K, for water at that."
    )
    nodes: dict[str, dict[str, Any]] = parameter({}, doc="`[nodes.NAME]`: parameters to set.")
    links: dict[str, dict[str, Any]] = parameter({}, doc="`[links.NAME]`: parameters to set.")
    devices: list[dict[str, Any]] = parameter(
        [], doc="`[[devices]]` tables: the `type` of a device, its `node`, and its parameters."
    )
    events: list[dict[str, Any]] = parameter(
        [], doc="`[[events]]` tables: the `type` of an event, and its parameters."
    )


@dataclass
class Case:
    """A study that is ready to run."""

    title: str
    network: Network
    events: list[Event]
    settings: Settings


def _event(table: dict[str, Any]) -> Event:
    kind, parameters = amendments.of_type(table, EVENTS, "event")
    for key in (*kind.positional(), "at"):
        if type(parameters.get(key)) is int:  # names in network files are always text
            parameters[key] = str(parameters[key])
    return amendments.build(kind, parameters)


def _settings(given: dict[str, Any]) -> Settings:
    if isinstance(given.get("friction"), dict):
        models = {"VardyBrown": VardyBrown, "Brunone": Brunone}
        given["friction"] = amendments.build(
            *amendments.of_type(given["friction"], models, "friction")
        )
    if isinstance(given.get("cavitation"), dict):
        given["cavitation"] = amendments.build(Cavitation, given["cavitation"])
    return amendments.build(Settings, given)


def _record(table: Any) -> Record:
    if not isinstance(table, dict):
        raise InputError("record must be a table, headed [record].")
    lists = {key: table[key] for key in ("nodes", "links") if isinstance(table.get(key), list)}
    return amendments.build(
        Record, table | {key: [str(name) for name in names] for key, names in lists.items()}
    )


class _Reader:
    def __init__(self, path: Path) -> None:
        self.path, text = path, read_text(path).text
        try:
            self.document = tomllib.loads(text)
        except tomllib.TOMLDecodeError as error:
            cure = " Write paths with /, or in single quotes." if "\\" in text else ""
            raise InputError(f"{path}: this is not valid TOML. {error}.{cure}") from None
        self.lines = Lines(text)
        self.problems: list[tuple[float, str]] = []

    def note(self, key: Key, problems: list[Problem]) -> None:
        for message, name in problems:
            line = self.lines.find((*key, name) if name else key)
            self.problems.append((line or 0, f"{place(str(self.path), line)}: {message}"))

    def attempt(
        self, key: Key, build: Callable[..., T], /, *args: Any, **keywords: Any
    ) -> T | None:
        """What `build` returns, or None once its faults are noted against the lines of `key`."""
        try:
            return build(*args, **keywords)
        except InputError as error:
            self.note(key, error.details)
            return None

    def _keys_for(self, declaration: type[Component]) -> dict[str, Any]:
        return {k: v for k, v in self.document.items() if k in declaration.model_fields}

    def _check_keys(self) -> None:
        known = [*CaseFile.model_fields, *Settings.model_fields]
        for key in self.document.keys() - set(known):
            cure = suggest(key, known) or f" It takes {', '.join(known)}."
            self.note((key,), [Problem(f"a case file has no key {key!r}.{cure}")])

    def _amend(self, network: Network, header: CaseFile) -> None:
        self.attempt(("options",), amendments.set_options, network, header.options)
        for name, table in header.nodes.items():
            self.attempt(("nodes", name), amendments.amend_node, network, name, table)
        for name, table in header.links.items():
            self.attempt(("links", name), amendments.amend_link, network, name, table)
        for number, table in enumerate(header.devices):
            self.attempt(("devices", number), amendments.attach, network, table)

    def _network(self, header: CaseFile | None) -> tuple[Network, Layout] | None:
        name = self.document.get("network")
        if not isinstance(name, str):
            return None
        try:
            network = read_inp(self.path.parent / name, header.wave_speed if header else None)
            if header:
                self._amend(network, header)
            return network, Layout(checked(network))
        except InputError as error:
            self.problems += [(float("inf"), problem) for problem in error.problems]
            return None

    def read(self) -> Case:
        if isinstance(version := self.document.get("format"), int) and version > 1:
            raise InputError(f"{self.path}: its format is {version}. Upgrade netsurge to read it.")
        self._check_keys()
        header = self.attempt((), amendments.build, CaseFile, self._keys_for(CaseFile))
        record = self.attempt(("record",), _record, self.document.get("record", {})) or Record()
        settings = self.attempt((), _settings, self._keys_for(Settings) | {"record": record})
        tables = self.document.get("events")
        events = {
            number: event
            for number, table in enumerate(tables if isinstance(tables, list) else ())
            if isinstance(table, dict)
            and (event := self.attempt(("events", number), _event, table))
        }
        network, layout = self._network(header) or (None, None)
        if layout is not None:
            self.note(("record",), record_problems(layout, record))
            for row, problems in event_problems(layout, list(events.values())).items():
                self.note(("events", list(events)[row]), problems)
        if self.problems or header is None or network is None or settings is None:
            raise InputError(*(text for _, text in sorted(self.problems, key=lambda p: p[0])))
        return Case(header.title, network, list(events.values()), settings)


def read_case(path: Path) -> Case:
    """Read and check a case file and its network, reporting all their faults together."""
    return _Reader(path).read()
