"""Pictures of a front."""

from hxmoo.analysis.choosing import extremes, knee
from hxmoo.report.style import COLOURS, GREY, axis_label, figure_bytes, literal, new_figure
from hxmoo.study.results import Results


def front_png(results: Results) -> bytes:
    """The picture that a results folder keeps."""
    figure, (axes,) = new_figure()
    x, y = [*results.objectives, *results.variables][:2]
    front = results.front
    for seed in results.runs["seed"][results.runs["status"] == "done"]:
        run = results.run_front(seed)
        axes.plot(run[x], run[y], ".", color=GREY)
    axes.plot(front[x], front[y], ".", color=COLOURS[0])
    objectives = results.minimised(front)
    marked = front.iloc[[knee(objectives), *extremes(objectives)]]
    axes.plot(marked[x], marked[y], "D", color=COLOURS[1])
    axes.set(xlabel=axis_label(results.quantities[x]), ylabel=axis_label(results.quantities[y]))
    axes.set_title(literal(results.title))
    return figure_bytes(figure, dpi=120)
