# conda env create -f environment.yml
# conda run -n eegrepro python -m pip install --no-deps -e .
name: eegrepro
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
