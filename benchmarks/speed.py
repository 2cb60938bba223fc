"""Each language of the table, beside its peers."""

from functools import partial

from benchmarks.languages import BACKENDS, Language
from benchmarks.measuring import best_times, check_equal, effort, parse_each, peak_bytes
from benchmarks.report import Table, at_least

_MEMORY = Table(("Peak memory of", "Beside"))


def against_peers(language: Language) -> None:
    texts = language.texts(effort.share)
    modules = {backend: language.load(backend) for backend in BACKENDS}
    theirs = language.peers(modules["direct"])
    ours = {backend: module.parse for backend, module in modules.items()}
    digests = dict.fromkeys(theirs, language.their_digest)
    digests |= dict.fromkeys(ours, language.our_digest)
    parsers = theirs | ours
    check_equal(
        {
            name: [digests[name](parse(text)) for text in texts]
            for name, parse in parsers.items()
        }
    )

    times = best_times({n: partial(parse_each, p, texts) for n, p in parsers.items()})
    for peer in theirs:
        speeds = (times[peer] / times[backend] for backend in BACKENDS)
        language.table.add(language.title, peer, *speeds)
    peer = next(iter(theirs))
    for backend, target in language.targets.items():
        what = f"{language.title}, {backend}, over {peer}'s speed"
        at_least(target, times[peer] / times[backend], what)


def memory_of_trees(language: Language) -> None:
    texts = language.texts(effort.share)
    modules = [language.load(backend) for backend in BACKENDS]
    peer, parse = next(iter(language.peers(modules[0]).items()))
    theirs, *ours = (
        peak_bytes(partial(parse_each, each, texts))
        for each in (parse, *(module.parse for module in modules))
    )
    _MEMORY.add(language.title, peer, *(peak / theirs for peak in ours))
