"""What a figure shows, in words, for a reader who cannot see it."""

from outcrop import phrases
from outcrop.figures import Figure
from outcrop.plots.painting.drawn import Drawn
from outcrop.plots.painting.frame import Scale
from outcrop.plots.painting.view import View

_MOST_NAMED = 12


def alternative_text(figure: Figure, view: View, layout: Drawn) -> str:
    """Name a figure's subject, its axes with their ranges, and what its keys list."""
    is_a_map = layout.has_coordinates and view.shows_map
    sentences = [f"{'Map' if is_a_map else figure.name}: {layout.title.rstrip('.')}."]
    for direction, scales in [
        ("Across", [own.across for own in layout.frames]),
        ("Up", [own.up for own in layout.frames]),
    ]:
        described = dict.fromkeys(filter(None, map(_described, scales)))
        if described:
            sentences.append(f"{direction}: {'; '.join(list(described)[:_MOST_NAMED])}.")
    if layout.n_lines and layout.frames:
        sentences.append(f"It has {phrases.counted(layout.n_lines, 'line')}.")
    names = (view.vocabulary.heading(name) for key in layout.keys for name in key.subject if name)
    if keyed := list(dict.fromkeys(names)):
        sentences.append(f"The legend shows {phrases.listed(keyed, _MOST_NAMED)}.")
    return " ".join(" ".join(sentences).split())


def _described(scale: Scale) -> str:
    labels = [" ".join(text.split()) for _, text in scale.ticks(6)]
    if len(labels) < 2:
        return scale.label
    return ", ".join(filter(None, [scale.label, f"from {labels[0]} to {labels[-1]}"]))
