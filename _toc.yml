format: jb-book
root: chapters/index
parts:
  - caption: The core model
    chapters:
      - file: chapters/02-timing
      - file: chapters/03-1-core-model
      - file: chapters/03-2-correlated-rates
      - file: chapters/03-3-multiperiod
  - caption: Reference
    chapters:
      - file: chapters/notation
      - file: docs/scenario-files
