# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: rebuilt-sec-7-8-8
n: 7
q: 8
order: 8
sequence: random
watermark: false
origin:
  kind: rebuilt
  citation: Briffa, Buttigieg and Wesemeyer, J. Eng., 2014, section 3.2
  note: The paper does not print its SEC code or its eight vectors. This is the best (7,8) code by the paths spectrum that eight modification vectors take to distinct codes of minimum distance 3. The vectors are 0000000, 0000001, 0000110, 0011000, 0100001, 0111111, 1000000, 1011110.
constituents:
  - ["0000000", "0000111", "0011001", "0110110", "1001010", "1100001", "1111000", "1111111"]
  - ["0000001", "0000110", "0011000", "0110111", "1001011", "1100000", "1111001", "1111110"]
  - ["0000110", "0000001", "0011111", "0110000", "1001100", "1100111", "1111110", "1111001"]
  - ["0011000", "0011111", "0000001", "0101110", "1010010", "1111001", "1100000", "1100111"]
  - ["0100001", "0100110", "0111000", "0010111", "1101011", "1000000", "1011001", "1011110"]
  - ["0111111", "0111000", "0100110", "0001001", "1110101", "1011110", "1000111", "1000000"]
  - ["1000000", "1000111", "1011001", "1110110", "0001010", "0100001", "0111000", "0111111"]
  - ["1011110", "1011001", "1000111", "1101000", "0010100", "0111111", "0100110", "0100001"]
