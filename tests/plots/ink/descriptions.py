"""A small description of each kind of figure and layer. Only this file knows their classes."""

from collections import Counter
from dataclasses import replace

import numpy as np

from outcrop import Table
from outcrop import figures as kinds
from outcrop.figures import comparisons, crosstab, multiresolution
from outcrop.figures.hierarchy import Hierarchy
from outcrop.figures.layered import scatter_or_histogram
from outcrop.plots.painting.view import View
from outcrop.plots.render.panel_grid import GridPanel, PanelGrid
from outcrop.statistics.axes import axis_of_categories, scaled_axis_of
from outcrop.table import CategoryColumn
from outcrop.table.pixels import SampleFormat
from outcrop.table.scales import LinearScale
from tests.plots.ink import known

_NAMES = {"key": "known", "title": "Title"}
_GROUP_NAMES = ["small", "large"]


def build_scatter(repeats=1, has_owners=False, has_mode=False):
    owned_rows = [known.SMALL, known.LARGE] if has_owners else None
    boxes = _boxes(known.LOWER, known.UPPER, owned_rows, numbered=[] if has_mode else None)
    modes = kinds.Modes([_mode(known.MODE)] if has_mode else [], has_frames=True)
    layers = (kinds.PlainRows(boxes.owners), boxes, modes)
    return kinds.ScatterPlot(**_NAMES, axes=_axes(repeats), layers=layers)


def build_trend():
    boxes = _boxes(known.LOWER[:, :2], known.UPPER[:, :2], has_badges=False)
    x, y, _ = known.CURVE.T
    layers = (kinds.PlainRows(), boxes, kinds.Curve(x, y, caption=""))
    return kinds.ScatterPlot(**_NAMES, axes=_axes()[:2], layers=layers, has_fixed_axes=True)


def build_contours(has_owners=False, **owned):
    """There is one Gaussian for each owner, or else only the first."""
    owners = _owners([known.SMALL, known.LARGE]) if has_owners else None
    gaussians = [_blurred_gaussian(group) for group in range(2 if has_owners else 1)]
    layers = (
        kinds.PlainRows(owners, is_faint=True),
        kinds.Modes([_mode(known.MODE, **owned)], has_frames=False),
        kinds.Contours(gaussians, owners),
    )
    return kinds.ScatterPlot(**_NAMES, axes=_axes(), layers=layers)


def build_density_map(lower, upper, shares):
    density = kinds.Density(np.array(lower), np.array(upper), shares=np.array(shares))
    return scatter_or_histogram(**_NAMES, axes=_axes()[: len(lower[0])], layers=(density,))


def build_slice():
    """It shows the first box as the second finding, with the large rows."""
    layers = (
        kinds.ConditionedRows(known.LARGE, caption=""),
        kinds.FindingBox(finding=1, lower=known.LOWER[0, :2], upper=known.UPPER[0, :2]),
    )
    return kinds.ScatterPlot(**_NAMES, axes=_axes()[:2], layers=layers, finding=1)


def build_spotlight(has_one_axis=False):
    """It shows the large rows as the third finding."""
    rows = kinds.HighlightedRows(finding=2, rows=_age_groups()[1] if has_one_axis else known.LARGE)
    axes = (_ages(),) if has_one_axis else _axes()[:2]
    return scatter_or_histogram(**_NAMES, axes=axes, layers=(rows,))


def build_group_scatter(repeats=1, has_outliers=True):
    def repeated(rows):
        return np.flatnonzero(np.isin(np.tile(np.arange(len(known.LENGTH)), repeats), rows))

    rows = kinds.GroupedRows(
        rows=[repeated(known.SMALL), repeated(known.LARGE)],
        others=repeated(known.OTHERS),
        are_others_outliers=has_outliers,
    )
    ellipses = kinds.Ellipses(
        means=known.MEANS,
        deviations=known.DEVIATIONS,
        correlations=np.array([_correlations(0), _correlations(1)]),
        noun="class",
    )
    return kinds.ScatterPlot(**_NAMES, axes=_axes(repeats), layers=(rows, ellipses))


def build_peak_map(flagged=None, **marked):
    peaks = kinds.Peaks(
        known.PEAKS, known.RADII, n_confirmed=2, others=known.LESSER_PEAK[None], **marked
    )
    return kinds.ScatterPlot(**_NAMES, axes=_axes(), layers=(kinds.FlaggedRows(flagged), peaks))


def build_peak_matrix(**marked):
    return kinds.ScatterMatrix(**_NAMES, axes=_axes(), layers=build_peak_map(**marked).layers)


def build_map(colours=None, repeats=1, ringed=(), pictured=()):
    pictures = [_picture(colour) for colour in known.PICTURE_COLOURS[: len(pictured)]]
    layers = (
        kinds.ColouredRows(_column(colours, repeats)),
        kinds.Thumbnails(np.array(pictured, dtype=int), pictures),
        kinds.Rings(np.array(ringed, dtype=int), caption=""),
    )
    return kinds.ScatterPlot(**_NAMES, axes=_axes(repeats), layers=layers)


def build_numbered_rows(rows, names, first_finding=0):
    layers = (kinds.NumberedRows(np.array(rows), names, first_finding),)
    return kinds.ScatterPlot(**_NAMES, axes=_axes(), layers=layers)


def build_lone_selection(layout=kinds.ScatterPlot):
    return layout(**_NAMES, axes=_axes(), layers=(kinds.LoneSelection(),))


def build_named_map(names):
    """The first rows are named."""
    points = np.array([axis.values for axis in _axes()]).T[: len(names)]
    layers = (kinds.PlainRows(), kinds.Names(points, names, len(names)))
    return kinds.ScatterPlot(**_NAMES, axes=_axes(), layers=layers)


def build_matrix():
    rows = kinds.ColouredRows(_column("group"))
    return kinds.ScatterMatrix(**_NAMES, axes=_axes(), layers=(rows,))


def build_scatter_3d(units):
    """Each column is divided by its unit."""
    axes = tuple(
        _axis(name, values / unit)
        for (name, values), unit in zip(known.COLUMNS.items(), units, strict=True)
    )
    return kinds.Scatter3D(**_NAMES, axes=axes, colours=None, polylines=[known.CURVE / units])


def build_trellis(curves):
    """Length and mass run across, and depth and width up. `curves` are by (across, point, up)."""
    length, mass, depth = _axes()
    return kinds.Trellis(
        **_NAMES,
        across=[length, mass],
        up=[depth, _axis("width", known.DEPTH[::-1] + 100)],
        rows=np.arange(len(known.LENGTH)),
        x=known.CURVE.T[:2],
        y=curves,
        caption="",
    )


def build_parallel_axes(numbered=None):
    boxes = _boxes(known.LOWER, known.UPPER, numbered=numbered)
    return kinds.ParallelAxes(**_NAMES, axes=_axes(), boxes=boxes)


def build_parallel_coordinates(colours=None):
    return kinds.ParallelCoordinates(**_NAMES, axes=_axes(), colours=_column(colours))


def build_histogram(has_owners=False, mode=None):
    lower, upper = np.array(known.AGE_BOXES, dtype=float).T[:, :, None]
    owned_rows = _age_groups()[:2] if has_owners else None
    boxes = _boxes(lower, upper, owned_rows, numbered=None if mode is None else [])
    modes = kinds.Modes([] if mode is None else [_mode(np.c_[mode])], has_frames=True)
    layers = (kinds.PlainRows(boxes.owners), boxes, modes)
    return kinds.Histogram(**_NAMES, axes=(_ages(),), layers=layers)


def build_group_histogram(means):
    *rows, others = _age_groups()
    ellipses = kinds.Ellipses(
        means=np.c_[means],
        deviations=np.ones((2, 1)),
        correlations=np.ones((2, 1, 1)),
        noun="class",
    )
    layers = (kinds.GroupedRows(rows, others), ellipses)
    return kinds.Histogram(**_NAMES, axes=(_ages(),), layers=layers)


def build_distribution(is_coloured=False):
    """Age is the second of its axes."""
    ages = _ages()
    rows = kinds.ColouredRows(_group_column(_age_groups()) if is_coloured else None)
    return kinds.Histogram(**_NAMES, axes=(_axis("debt", -ages.values), ages), layers=(rows,))


def selected_ages():
    """The rows of a histogram that `known.SELECTED_COUNTS` stands for."""
    ages = _ages().values
    return np.concatenate(
        [np.flatnonzero(ages == age)[:count] for age, count in known.SELECTED_COUNTS.items()]
    )


def build_group_bands(column, groups, scale=None, has_violins=False):
    fields = _by_group(column, groups, scale)
    return kinds.GroupBands(**fields, has_violins=has_violins)


def build_cumulative_probability(column, groups, scale=None):
    return kinds.CumulativeProbability(**_by_group(column, groups, scale))


def _by_group(column, groups, scale):
    if column.kind == "category":
        axis = axis_of_categories(column, is_jittered=False)
    else:
        axis = scaled_axis_of(column, scale or LinearScale())
    return {**_NAMES, "axes": (axis,), "colours": groups, "columns": (column,)}


def build_bars(values):
    return kinds.Bars(
        **_NAMES, names=list(values), values=np.array([*values.values()]), label="worth"
    )


def build_panel_grid(*figures):
    return PanelGrid(**_NAMES, panels=[GridPanel(figure, View()) for figure in figures])


def build_profiles(values):
    return kinds.Profiles(
        **_NAMES, rows=list(values), values=np.array([*values.values()]), label="score"
    )


def build_survival_curves(curves):
    """Each curve has rows of time, survival and number at risk, and no band."""
    drawn = [
        comparisons.SurvivalCurve(
            group=comparisons.GroupKey(name=name, colour=place),
            times=steps[:, 0],
            survival=steps[:, 1],
            low=steps[:, 1],
            high=steps[:, 1],
            n_at_risk=steps[:, 2].astype(int),
            is_censored=np.zeros(len(steps), dtype=bool),
        )
        for place, (name, steps) in enumerate(curves.items())
    ]
    return comparisons.SurvivalCurves(
        **_NAMES, curves=drawn, across="years", up="alive", caption=""
    )


def build_forest(estimates):
    lines = [
        comparisons.ForestLine(name=name, estimates=np.array([own]), text=f"of {name}")
        for name, own in estimates.items()
    ]
    return comparisons.Forest(**_NAMES, lines=lines, label="worth", caption="")


def build_sample_shares(shares, sample_groups):
    return comparisons.SampleShares(
        **_NAMES,
        categories=list(shares),
        shares=np.array([*shares.values()]),
        sample_groups=np.array(sample_groups),
        groups=tuple(comparisons.GroupKey(name=n, colour=k) for k, n in enumerate(_GROUP_NAMES)),
        texts=[""] * len(shares),
        heading="",
        label="worth",
        caption="",
    )


def build_stacked_answers(shares):
    return comparisons.StackedAnswers(
        **_NAMES,
        questions=["tired"],
        answers=["never", "always"],
        groups=_GROUP_NAMES,
        shares=np.array([shares]),
        caption="",
    )


def build_solutions(fits):
    """Two groups, of which the first splits to give the three findings."""
    flows = np.zeros((2, 3, 4))
    flows[[0, 0, 1], range(3), range(3)] = 0.5, 0.2, 0.3
    lines = [
        kinds.SolutionLine(count=2, note="", shares=flows.sum(axis=1), flows=None),
        kinds.SolutionLine(count=3, note="", shares=flows.sum(axis=0), flows=flows),
    ]
    columns = [kinds.SolutionsColumn("Fit", np.array(fits), decimals=2, best=None)]
    return kinds.SolutionsChart(
        **_NAMES, noun="Groups", columns=columns, lines=lines, shown=1, setting="n", caption=""
    )


def build_heat_map(values, columns):
    """Each cell says its row and its column."""
    return kinds.HeatMap(
        **_NAMES,
        rows=list(values),
        columns=columns,
        values=np.array([*values.values()]),
        texts=[[f"{row} {column}" for column in columns] for row in values],
        caption="",
    )


def build_panels(panels):
    """Each panel maps a name to a value, a reference and a mark. It is of the second finding."""
    made = []
    for title, bars in panels.items():
        values, references, is_marked = map(np.array, zip(*bars.values(), strict=True))
        made.append(kinds.Panel(title, list(bars), values, references, is_marked))
    return kinds.Panels(**_NAMES, finding=1, panels=made, caption="")


def build_lines(series, are_curves=False):
    return kinds.Lines(
        **_NAMES,
        series=[kinds.Series(name, *np.transpose(points)) for name, points in series.items()],
        across="classes",
        up="score",
        span_up=(100, 200),
        caption="",
        are_curves=are_curves,
    )


def build_cell_map(counts, columns, blocks=(), writes_counts=False):
    """The table behind it has a row for each count, cell after cell."""
    cells = np.array([*counts.values()])
    row_of, column_of = np.repeat(list(np.ndindex(cells.shape)), cells.ravel(), axis=0).T
    return crosstab.CellMap(
        **_NAMES,
        down="site",
        across="kind",
        rows=list(counts),
        columns=columns,
        cells=cells.astype(float),
        caption="",
        blocks=_blocks(blocks),
        row_of=row_of,
        column_of=column_of,
        writes_counts=writes_counts,
    )


def build_joint_map(rows, columns, blocks):
    def named_points(title, places):
        values = np.array([*places.values()])
        return crosstab.NamedPoints(title, list(places), values, np.ones(len(places)))

    return crosstab.JointMap(
        **_NAMES,
        across="first",
        up="second",
        rows=named_points("site", rows),
        columns=named_points("kind", columns),
        blocks=_blocks(blocks),
    )


def build_dendrogram(heights, sizes):
    """The first leaf is one cluster. The other splits into the second leaf and the last two."""
    first = kinds.Fork(sizes[0], finding=0)
    second, third, fourth = (kinds.Fork(size, finding=1) for size in sizes[1:])
    pair = kinds.Fork(sum(sizes[2:]), finding=1, rank=2, children=(third, fourth))
    cluster = kinds.Fork(sum(sizes[1:]), finding=1, rank=1, children=(second, pair))
    root = kinds.Fork(sum(sizes), finding=None, rank=0, children=(first, cluster), words="light")
    return kinds.Dendrogram(
        **_NAMES, root=root, heights=np.array(heights), n_clusters=2, setting="", label="share"
    )


def build_tree():
    """The root "All" holds "light" (A, finding 2) and "heavy", which holds "long" (finding 1)."""
    light = kinds.Branch("A", "light", finding=1)
    heavy = kinds.Branch("", "heavy", finding=None, children=(kinds.Branch("", "long", 0),))
    return kinds.Tree(**_NAMES, root=kinds.Branch("", "All", None, (light, heavy)), caption="")


def build_gallery(texts):
    """The pictures take the known colours, line after line."""
    colours = iter(known.PICTURE_COLOURS)
    pictures = [[_picture(next(colours)) for _ in line] for line in texts.values()]
    return kinds.Gallery(
        **_NAMES, names=list(texts), pictures=pictures, texts=list(texts.values()), caption=""
    )


def build_step_lines():
    return multiresolution.StepLines(**_signal_layers(), **_signal_axes())


def build_icicles():
    return multiresolution.Icicles(**_signal_layers(), **_signal_axes())


def build_tradeoff():
    return multiresolution.Tradeoff(**_signal_layers(), label="error")


def build_side_by_side():
    original = _picture(known.PICTURE_COLOURS[0])
    return multiresolution.SideBySide(**_picture_layers(), original=original)


def build_close_up():
    return multiresolution.CloseUp(**_picture_layers())


def _axis(name, values, step=1):
    extent = (float(values.min()), float(values.max()))
    return kinds.Axis(name, values, extent=extent, bulk=extent, step=step)


def _axes(repeats=1):
    return tuple(
        _axis(name, np.tile(values, repeats), float(step))
        for (name, values), step in zip(known.COLUMNS.items(), known.STEPS, strict=True)
    )


def _ages():
    groups = (known.SMALL_COUNTS, known.LARGE_COUNTS, known.OTHER_COUNTS)
    ages = [age for counts in groups for age in Counter(counts).elements()]
    return _axis("age", np.array(ages, dtype=float))


def _age_groups():
    ends = np.cumsum([sum(known.SMALL_COUNTS.values()), sum(known.LARGE_COUNTS.values())])
    return np.split(np.arange(len(_ages().values)), ends)


def _column(name, repeats=1):
    if name == "group":
        return _group_column([known.SMALL, known.LARGE, known.OTHERS], repeats)
    return name and Table.from_columns({name: np.tile(known.COLUMNS[name], repeats)})[name]


def _group_column(groups, repeats=1):
    """The rows of the last group have no value."""
    codes = np.repeat([0, 1, -1], [len(rows) for rows in groups]).astype(np.int32)
    return CategoryColumn("group", np.tile(codes, repeats), levels=tuple(_GROUP_NAMES))


def _owners(rows):
    """The first box is the second owner's."""
    return kinds.Owners(
        names=_GROUP_NAMES, rows=rows, of_box=np.array([1, 0]), is_doubtful=np.zeros(2, dtype=bool)
    )


def _boxes(lower, upper, owned_rows=None, **options):
    return kinds.Boxes(
        lower=lower,
        upper=upper,
        strength=known.STRENGTHS,
        noun="region",
        strength_label="ratio",
        owners=owned_rows and _owners(owned_rows),
        **options,
    )


def _mode(places, **owned):
    lower, centre, upper = places
    return kinds.NamedBox("A", lower=lower, centre=centre, upper=upper, **owned)


def _correlations(group):
    return np.where(np.eye(3), 1, known.CORRELATIONS[group])


def _blurred_gaussian(group):
    """The blur is a quarter of a standard deviation, and makes up the known covariance."""
    unit = known.DEVIATIONS[group] / 4
    return kinds.Gaussians(
        origin=known.LOWER[0],
        unit=unit,
        weights=np.ones(1),
        means=(known.MEANS[[group]] - known.LOWER[0]) / unit,
        covariances=np.array([16 * _correlations(group) - np.eye(3)]),
    )


def _blocks(blocks):
    return [
        crosstab.Block(finding, np.array(rows), np.array(columns))
        for finding, (rows, columns) in enumerate(blocks)
    ]


def _picture(colour):
    """It has one colour, but for a white corner at the top left: a third across and half down."""
    height, width = known.PICTURE_SHAPE
    picture = np.full((height, width, 3), colour, dtype=np.uint8)
    picture[: height // 2, : width // 3] = 255
    return picture


def _hierarchy(name, shape, spans, averages):
    """The whole is split in two, and then its second part is."""
    averages = np.array(averages, dtype=float)
    differences = np.zeros((2, 3, averages.shape[1]))
    differences[:, 1] = averages[[1, 3]] - averages[[2, 4]]
    return Hierarchy(
        name=name,
        shape=shape,
        down=np.arange(shape[0]),
        across=np.arange(shape[1]),
        spans=np.array(spans),
        averages=averages,
        divided=np.array([0, 2]),
        differences=differences,
        n_nodes=np.array([1, 3, 5]),
        errors=np.array(known.ERRORS[name], dtype=float),
        n_bytes=np.array(known.BYTES[name], dtype=float),
    )


def build_block_map(values, shows_means=False):
    """Rows a and c are parted from b, and then their columns are. The order is c, a, b by y, x."""
    values = np.array(values, dtype=float)
    parts = [values, values[1], values[::2], values[::2, 0], values[::2, 1]]
    spans = [(0, 3, 0, 2), (1, 2, 0, 2), (3, 5, 0, 2), (3, 5, 0, 1), (3, 5, 1, 2)]
    hierarchy = _hierarchy("Best", values.shape, spans, [[part.mean()] for part in parts])
    hierarchy = replace(hierarchy, down=np.array([0, 1, 2, 0, 2]), errors=np.full(3, values.std()))
    return multiresolution.BlockMap(
        **_layers([hierarchy]),
        values=values,
        down=np.array([2, 0, 1]),
        across=np.array([1, 0]),
        row_names=CategoryColumn("site", np.arange(3, dtype=np.int32), ("a", "b", "c")),
        column_names=["x", "y"],
        label="depth",
        shows_means=shows_means,
    )


def _layers(hierarchies):
    return {**_NAMES, "hierarchies": hierarchies, "nodes": np.array([1, 3, 4]), "setting": ""}


def _signal_layers():
    end = len(known.SIGNAL)
    hierarchies = []
    for name, (first, second) in known.CUTS.items():
        pieces = [(0, end), (0, first), (first, end), (first, second), (second, end)]
        spans = [(0, 1, start, stop) for start, stop in pieces]
        averages = [[known.SIGNAL[start:stop].mean()] for start, stop in pieces]
        hierarchies.append(_hierarchy(name, (1, end), spans, averages))
    return _layers(hierarchies)


def _signal_axes():
    return {
        "across": _axis("hour", known.HOURS),
        "up": _axis("flow", known.SIGNAL),
        "rows": np.arange(len(known.SIGNAL)),
    }


def _picture_layers():
    height, width = known.PICTURE_SHAPE
    spans = [
        (0, height, 0, width),
        (0, height, 0, width // 3),
        (0, height, width // 3, width),
        (0, height // 4, width // 3, width),
        (height // 4, height, width // 3, width),
    ]
    left, top, rest = known.PIECE_COLOURS
    grey = (128, 128, 128)
    hierarchy = _hierarchy("Best", known.PICTURE_SHAPE, spans, [grey, left, grey, top, rest])
    return {**_layers([hierarchy]), "format": SampleFormat((height, width, 3), black=0, white=255)}
