from collections.abc import Callable

_Numbers = tuple[int, ...]

class BlockScorer:
    def best_blocks(
        self, classes: _Numbers, attributes: _Numbers, priors: list[float]
    ) -> list[_Numbers]: ...

class CallbackScorer(BlockScorer):
    def __init__(self, score: Callable[[_Numbers, _Numbers], float]) -> None: ...
