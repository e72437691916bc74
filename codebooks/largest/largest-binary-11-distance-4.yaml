# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-binary-11-distance-4
n: 11
q: 33
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 11 bits, with minimum distance 4.
  tool: tvbforge 0.1.0
  command: tvbforge largest --n 11 --distance 4 --method anneal --rounds 15
constituents:
  - ["00000000111", "00000011100", "00001001001", "00001110000", "00001111111", "00010000000", "00011010110", "00110011111",
     "00111011000", "00111100111", "01000110011", "01010111101", "01011000011", "01100010101", "01101000110", "01111101001",
     "01111111110", "10001011010", "10011010001", "10100010110", "10101000101", "10111101010", "11000000001", "11000011111",
     "11001100010", "11001111100", "11011101111", "11100100111", "11100101000", "11110000010", "11110111011", "11111001100",
     "11111110000"]
