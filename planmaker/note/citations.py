"""The note's list of sources: the file's own, then the standard works in the order they are cited."""

from planmaker.note.document import Words, listed, reference, text
from planmaker.note.sentences import Sentences


class Citations:
    def __init__(self, texts: Sentences, own: tuple[str, ...]) -> None:
        self._texts = texts
        self.entries = [*dict.fromkeys(filter(None, (" ".join(entry.split()) for entry in own)))]
        self._own = len(self.entries)

    def cite(self, *keys: str) -> Words:
        """Lists works, by keys such as `sources.artobolevsky`, and returns their reference, as `[1, 3]`."""
        works = [self._texts.plain(key) for key in keys]
        self.entries += [work for work in dict.fromkeys(works) if work not in self.entries]
        return _bracketed(sorted({self.entries.index(work) + 1 for work in works}))

    def cite_own(self) -> Words:
        """A reference to all the file's own sources; nothing if it has none."""
        return _bracketed(list(range(1, self._own + 1))) if self._own else ()


def _bracketed(numbers: list[int]) -> Words:
    """The words `[1, 3]` that refer to sources by their numbers."""
    return (*text("["), *listed(reference("source", str(number)) for number in numbers), *text("]"))
