"""The plot in which a gate can be seen: of its columns, on its scales, and within its parent."""

from outcrop.project.project import Project
from outcrop.project.raw_plots import RawPlot
from outcrop.project.subsets import GateAxis, RangeGate, Subset
from outcrop.project.subsets.gates import PlaneGate
from outcrop.project.view_state import Viewing
from outcrop.table import Table
from outcrop.table.scales import ArcsinhScale, LinearScale, LogScale


def new_plot_of(subset: Subset) -> tuple[RawPlot, Viewing]:
    """Return a plot of a gate's columns, and the viewing that puts them on its scales."""
    axes = _axes_of(subset)
    viewing = Viewing(
        logs=tuple(axis.column for axis in axes if isinstance(axis.scale, LogScale)),
        cofactors={
            axis.column: axis.scale.cofactor
            for axis in axes
            if isinstance(axis.scale, ArcsinhScale)
        },
    )
    columns = [axis.column for axis in axes]
    return RawPlot("histogram" if len(axes) == 1 else "scatter", columns), viewing


def existing_plot_of(subset: Subset, project: Project) -> RawPlot | None:
    """Find a plot that shows a gate, as it is viewed now."""
    wanted, _ = new_plot_of(subset)
    axes = _axes_of(subset)
    for entry in project.plots:
        plot = entry.plot
        if plot.kind != wanted.kind or entry.within != subset.parent:
            continue
        viewing = project.viewing_of(plot, plot.figure_key)
        names = [name for name in plot.columns if name in project.table]
        places = [viewing.across, viewing.up][: len(axes)]
        shown = [names[place] for place in places if place < len(names)]
        if shown == wanted.columns and all(_suits(viewing, own, project.table) for own in axes):
            return plot
    return None


def _suits(viewing: Viewing, axis: GateAxis, table: Table) -> bool:
    """Say whether a column is viewed on a gate's scale, or as a new plot of the gate would be."""
    usual = table[axis.column].meta.scale
    shown = viewing.scales.get(axis.column, usual)
    return shown == axis.scale or (axis.scale == LinearScale() and shown == usual)


def _axes_of(subset: Subset) -> tuple[GateAxis, ...]:
    assert isinstance(subset.definition, RangeGate | PlaneGate)
    return subset.definition.axes
