# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: rebuilt-7-8-8
n: 7
q: 8
order: 8
sequence: random
watermark: false
seed: 0
origin:
  kind: rebuilt
  citation: Briffa, Buttigieg and Wesemeyer, J. Eng., 2014, section 8
  note: The paper does not print this code. These words follow its recipe, the best distance spectrum, and may differ from the authors'.
  tool: tvbforge 0.1.0
  command: tvbforge search --name rebuilt-7-8-8 --n 7 --q 8 --order 8 --no-validate
  search:
    method: exhaustive
    spectrum: paths
    seed: 0
    proven: true
    optima: 4
constituents:
  - ["0000000", "0000111", "0011001", "0110110", "1001010", "1100001", "1111000", "1111111"]
  - ["0000000", "0000111", "0011110", "0110101", "1001001", "1100110", "1111000", "1111111"]
  - ["0000000", "0001111", "0101001", "0110110", "1000011", "1001100", "1110000", "1111111"]
  - ["0000000", "0001111", "0110011", "0111100", "1001001", "1010110", "1110000", "1111111"]
  - ["0000000", "0000111", "0011100", "0110101", "1001001", "1010110", "1110000", "1111111"]
  - ["0000000", "0001111", "0101001", "0110110", "1001010", "1100011", "1111000", "1111111"]
  - ["0000000", "0000111", "0011001", "0111110", "1001010", "1100001", "1110111", "1111000"]
  - ["0000000", "0001111", "0101001", "0111110", "1000011", "1001100", "1110000", "1110111"]
