# conda env create -f environment.yml. Binder reads this file too.
name: eegrepro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e .
