# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: briffa-7-8-4
n: 7
q: 8
order: 4
sequence: random
watermark: false
origin:
  kind: published
  citation: Briffa, Buttigieg and Wesemeyer, J. Eng., 2014, Table 1
constituents:
  - ["0000000", "0000111", "0011001", "0110110", "1001010", "1100001", "1111000", "1111111"]
  - ["0000000", "0000111", "0011110", "0110101", "1001001", "1100110", "1111000", "1111111"]
  - ["0000011", "0001100", "0011111", "0101010", "1011001", "1100000", "1100111", "1111110"]
  - ["0000000", "0001111", "0101001", "0110110", "1000011", "1001100", "1110000", "1111111"]
