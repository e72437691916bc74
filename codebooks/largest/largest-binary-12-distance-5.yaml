# tvbforge codebook. Words are written in the order they are sent.
version: 1
name: largest-binary-12-distance-5
n: 12
q: 16
order: 1
sequence: random
watermark: false
seed: 0
origin:
  kind: search
  note: The largest code found for 12 bits, with minimum distance 5.
  tool: tvbforge 0.1.0
  command: tvbforge largest --n 12 --distance 5 --method anneal --rounds 15
constituents:
  - ["000000000011", "000001101100", "001010101001", "001100111111", "001111001010", "010010111010", "011000000100", "011111110011",
     "100011000000", "100011110111", "100100001110", "110000110001", "111001001011", "111011111100", "111101010000", "111110001101"]
