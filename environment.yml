# From the root of the checkout: conda env create -f environment.yml
name: relialib
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - pip
  - pip:
      - -c constraints.txt
      - -e .[book,test]
