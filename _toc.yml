format: jb-book
root: book/index
parts:
  - caption: Studies
    chapters:
      - file: notebooks/ad_sz
  - caption: Guide
    chapters:
      - file: book/guide/commands
      - file: book/guide/results
