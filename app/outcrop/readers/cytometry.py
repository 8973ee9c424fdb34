"""Describes the channels of a cytometry file. Reading applies none of this to the values."""

from dataclasses import dataclass, field

CYTOMETRY_REMEDY = "Markers, compensation and scale…"


@dataclass(frozen=True)
class CytometryPanel:
    """Holds the markers, amplifier settings and spillover matrix that a file declares."""

    markers: dict[str, str]
    """For each channel that has one."""
    fluorescent: list[str]
    """Every channel but scatter and time."""
    log_scales: dict[str, tuple[float, float]]
    """For each log-amplified channel: the linear value at 0, and the decades for each unit."""
    spillover_channels: list[str]
    spillover: list[list[float]]
    """A row for each dye, of what it adds to each channel. Empty if there is nothing to undo."""
    cofactor: float
    """The usual one for arcsinh on this kind of instrument."""
    gains: dict[str, float] = field(default_factory=dict)
    """For each channel of the spillover matrix whose linear amplifier has a gain other than 1."""

    def label_of(self, channel: str) -> str:
        """Return a channel's marker, with the channel too if others, such as -H, have the same."""
        marker = self.markers.get(channel, "")
        is_shared = list(self.markers.values()).count(marker) > 1
        return f"{marker} ({channel})" if is_shared else marker
