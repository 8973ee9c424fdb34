"""One run of Multiresolution: of a picture, of a whole table, or of a signal."""

from outcrop.analyses.multiresolution.parameters import MultiresolutionParameters
from outcrop.analyses.multiresolution.picture_result import decompose_picture
from outcrop.analyses.multiresolution.signal_result import decompose_signal
from outcrop.analyses.multiresolution.table_result import decompose_table
from outcrop.declaration.analysis import Run
from outcrop.errors import OutcropError
from outcrop.results.result import Result
from outcrop.table.pixels import ChannelColumn


def decompose(run: Run[MultiresolutionParameters]) -> Result:
    """Decompose the picture, if the columns are its channels, or else the table or a signal."""
    run.progress.report(0, "Adding up")
    channels = [c for c in run.inputs.columns if isinstance(c, ChannelColumn) and c.is_whole]
    if not channels or run.parameters.order_by:
        return decompose_table(run) if run.parameters.method == "free" else decompose_signal(run)
    if len(channels) not in (1, 3):
        raise OutcropError("Choose one channel of the picture, or all three.")
    run.inputs.keep_columns(channels, "not a channel")
    return decompose_picture(run, channels)
