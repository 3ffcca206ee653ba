# conda supplies Python; the packages are the pins that make uses.
name: spanning-tree-basis
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
