"""Reading users' files, one way: decode, interpret, verify, assemble.

``decode/`` turns a file into numbers and names. ``headings``, ``edge_lists`` and ``interpret`` say
what they are, on the evidence in ``verify``. ``load`` assembles the cohort with ``atlas``,
``regions``, ``subjects`` and ``faults``. ``participants`` and ``groups`` attach the design.
``files``, ``names``, ``options`` and ``messages`` serve every step.
"""
