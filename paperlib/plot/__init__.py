"""Each function of ``paperlib.plot`` draws on the axes ``ax``, or on new ones, and returns them.

Labels are drawn as plain text, never as mathematics.
"""

from paperlib.plot.brain import plot_brain
from paperlib.plot.charts import plot_matrix, plot_null
from paperlib.plot.circle import plot_comparison, plot_tree
from paperlib.plot.graph import plot_graph

__all__ = ["plot_brain", "plot_comparison", "plot_graph", "plot_matrix", "plot_null", "plot_tree"]
