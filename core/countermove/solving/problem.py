"""What the pages, the command line, the Python API and saved files need to know of any problem."""

import re
from collections.abc import Callable, Mapping, Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from importlib import import_module
from typing import Any, Generic, Protocol, TypeVar

from countermove.errors import InputError
from countermove.network import Network
from countermove.network.cautions import explained
from countermove.network.roles import Need
from countermove.network.used import Used, used
from countermove.notes import Note, Remedy
from countermove.solving.monitor import OnProgress, Stop
from countermove.solving.result import Decision, Result
from countermove.solving.settings import Setting, SolverSettings, declared
from countermove.text import PLACES

Settings = TypeVar("Settings", bound=SolverSettings)
_Settings = TypeVar("_Settings", contravariant=True)
# Anything in quotation marks, or "node" where it is no part of a file's name.
_TECHNICAL = re.compile(r'"[^"]*"|(?<![\w.-])(?:node table|nodes?|Node)(?![\w-]|\.\w)')


@dataclass(frozen=True)
class Method:
    title: str
    guarantee: str
    # A case on which both bounds visibly move, and the run ends within about ten seconds.
    showcase: "Example[Any] | None" = None
    # Why a run on this network and these settings would not finish, or "". It is shown before Run.
    caution: Callable[[Network, Any], str] = lambda _network, _settings: ""


def method_named(name: str, methods: Mapping[str, Method]) -> Method:
    if name not in methods:
        raise InputError(f'There is no method "{name}" for this problem. Choose from: {", ".join(methods)}.')
    return methods[name]


class Solver(Protocol[_Settings, Decision]):
    def __call__(
        self,
        network: Network,
        settings: _Settings,
        /,
        *,
        on_progress: OnProgress | None = None,
        stop: Stop | None = None,
    ) -> Result[Decision]: ...


@dataclass(frozen=True)
class Example(Generic[Settings]):
    """Settings worth showing, and the key of the sample that they suit."""

    settings: Settings
    sample: str | None = None
    title: str = ""


@dataclass(frozen=True)
class Problem(Generic[Settings, Decision]):
    """A problem as a function of a network (empty if it needs none) and its settings."""

    name: str
    settings_type: type[Settings]
    decision_type: type[Decision]
    methods: Mapping[str, Method]
    # What the page opens with.
    opening: Example[Settings]
    # What a link or a file means by whatever it leaves out. Released links rely on it: never change it.
    implied: Example[Settings]
    # Builds the instance and solves it. Call it through `solve`.
    solver: Solver[Settings, Decision]
    # Raises InputError for settings that cannot be solved. Cheap: pages call it on every change.
    check: Callable[[Network, Settings], object]
    # The value of a decision, by plain evaluation; InputError if it breaks the rules.
    rescore: Callable[[Network, Settings, Decision], float]
    # Whether a solve should take about a second or less, so that a page starts it unasked.
    is_quick: Callable[[Network, Settings], bool]
    # What a result's value is called, as on an axis.
    measure: Callable[[Settings], str]
    # By setting, in order: its value on a network, for as long as the user has chosen none.
    fits: Mapping[str, Callable[[Network, Settings], Any]] = field(default_factory=dict, hash=False)
    # The settings cut down to what a network has room and columns for, whether chosen or not.
    confine: Callable[[Network, Settings], Settings] = lambda _, settings: settings
    # Decides what the keywords left open, from the names of the settings given, or refuses to.
    complete: Callable[[Network, Settings, Set[str]], Settings] = lambda _network, settings, _given: settings
    # The settings with what the solver chose for itself, such as a sample's size, taken from its decision.
    as_solved: Callable[[Settings, Decision | None], Settings] = lambda settings, _: settings
    # What a run settled first and its bounds take as given, such as a placement or a sample. Less is better.
    premise: "Callable[[Solved[Settings, Decision]], tuple[Any, ...]]" = lambda _: ()
    # The keys of the samples that its page offers; none if it needs no network.
    samples: tuple[str, ...] = ()
    # The roles that these settings read from the network. It must not raise.
    needs: Callable[[Network, Settings], tuple[Need, ...]] = lambda _network, _settings: ()

    # What its pages call one node, and several.
    nouns: tuple[str, str] = PLACES

    def __reduce__(self) -> tuple[Any, ...]:
        """It reaches a worker as the name of its module, since its lambdas cannot be pickled."""
        return _problem_in, (self.solver.__module__,)

    def adapt(self, network: Network, settings: Settings, chosen: Set[str] = frozenset()) -> Settings:
        """Settings for this network: without the nodes that it lacks, and fitted unless `chosen`."""
        declared = self.declared
        for each in declared.values():
            if each.lists_nodes and (names := each.of(settings)):
                known = _known_to(network, names)
                settings = each.put(settings, known or each.default)
                chosen = chosen if known else chosen - {each.name}
        for name, fit in self.fits.items():
            each = declared[name]
            # Nothing is brought in to replace what the user chose.
            if name not in chosen and not (each.instead_of in chosen and each.of(settings) is None):
                # The page says what is wrong with the data when it checks the settings.
                with suppress(InputError):
                    settings = each.put(settings, fit(network, settings))
        return self.confine(network, settings)

    def title_of(self, method: str) -> str:
        return self.methods[method].title if method in self.methods else method.capitalize()

    def plainly(self, note: Note | str, network: Network) -> str:
        """A note for a page or a slide, with this problem's word for a node, and methods by their titles.

        The command line keeps the note's own words, which scripts may look for.
        """
        one, several = self.nouns
        words = {"node": one, "nodes": several, "Node": one.capitalize(), "node table": f"table of {several}"}
        words |= {f'"{name}"': f"“{method.title}”" for name, method in self.methods.items()}
        text = str(note)
        if not any(each in words for each in _TECHNICAL.findall(text)):
            return text
        # Whatever might be one of the user's own names stays as it is.
        names = "\n".join((network.name, *network.labels)).casefold()
        words = {old: new for old, new in words.items() if old.strip('"').casefold() not in names}
        return _TECHNICAL.sub(lambda found: words.get(found[0], found[0]), text)

    def used(self, network: Network, settings: Settings) -> Used:
        """What an answer rests on. Raises DoubtError if a role that it needs is in doubt."""
        return used(network, self.needs(network, settings))

    def solve(
        self,
        network: Network,
        settings: Settings,
        *,
        on_progress: OnProgress | None = None,
        stop: Stop | None = None,
    ) -> Result[Decision]:
        """The one way in, for pages, commands and notebooks. Raises any doubt about a column it reads."""
        for need in self.needs(network, settings) if network.doubts else ():
            if need.may_use_column:
                network.gives(need.kind, need.role)
        try:
            return self.solver(network, settings, on_progress=on_progress, stop=stop)
        except InputError as error:
            if (note := explained(error.note, network)) is error.note:
                raise
            raise InputError(note) from None

    @property
    def declared(self) -> dict[str, Setting]:
        found = declared(self.settings_type)
        titles = {name: method.title for name, method in self.methods.items()}
        return found | {"method": replace(found["method"], choices=titles)}


def _known_to(network: Network, names: tuple[str, ...]) -> tuple[str, ...]:
    """A node may go by its label, in any case, and a link by its two ends with a hyphen between."""
    if all(name in network.index for name in names):
        return names
    spellings = {each.casefold() for each in (*network.ids, *network.labels)}

    def is_known(name: str) -> bool:
        ends = ({name[:at].strip(), name[at + 1 :].strip()} for at, sign in enumerate(name) if sign == "-")
        return name in spellings or any(pair <= spellings for pair in ends)

    return tuple(name for name in names if is_known(name.casefold()))


def _problem_in(module: str) -> Problem[Any, Any]:
    return import_module(module).PROBLEM


@dataclass(frozen=True)
class Solved(Generic[Settings, Decision]):
    """A result with everything that it answers."""

    network: Network
    settings: Settings
    result: Result[Decision]


def notes_on(problem: Problem[Any, Any], solved: Solved[Any, Any]) -> list[Note]:
    """On how the data was read, what to beware of in it, and what limits the result."""
    warnings = problem.used(solved.network, solved.settings).warnings
    # Two tables may give rise to the same words.
    return list(
        {str(note): note for note in (*solved.network.notes, *warnings, *solved.result.notes)}.values()
    )


def json_of(
    problem: Problem[Any, Any], solved: Solved[Any, Any], spell: Callable[[Remedy], str]
) -> dict[str, Any]:
    """The fields that docs/command-line.md lists. `spell` writes the remedies in the notes."""
    notes = [note.worded(spell) for note in notes_on(problem, solved)]
    return solved.result.to_json() | {
        "notes": notes,
        "used": problem.used(solved.network, solved.settings).roles,
    }
