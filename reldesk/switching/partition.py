"""Union-find, for grouping the nodes of a scheme on every calculation."""


class Partition:
    """Disjoint sets of the numbers below ``count``; each is named by its least member.

    Kept by hand, as it is on the hot path: networkx's ``UnionFind`` takes 7 times as long on 100,000 nodes.
    """

    def __init__(self, count: int) -> None:
        self._parent = list(range(count))

    def find(self, item: int) -> int:
        """The name of the item's set."""
        parent = self._parent
        while parent[item] != item:
            parent[item] = parent[parent[item]]  # Path halving shortens the next search.
            item = parent[item]
        return item

    def join(self, first: int, second: int) -> None:
        first_name = self.find(first)
        second_name = self.find(second)
        if first_name < second_name:
            self._parent[second_name] = first_name
        else:
            self._parent[first_name] = second_name

    def labels(self) -> list[int]:
        """For each item, the name of its set."""
        # A parent is less than its child, so its label is settled by the time that the child asks for it.
        labels = self._parent.copy()
        for item, parent in enumerate(labels):
            labels[item] = labels[parent]
        return labels
